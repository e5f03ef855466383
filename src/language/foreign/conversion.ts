// Rewrites a formula that was pasted from another language. It works on tokens, since such a formula does not parse.
import { FUNCTIONS } from "../catalog/functions";
import { isKeyOf } from "../catalog/lookup";
import type { Span } from "../diagnostic";
import { type Token, bracketStep, is } from "../parse/lexer";
import {
  EXACT_CALLS,
  FOREIGN_CALLS,
  FOREIGN_CONSTANTS,
  FOREIGN_FUNCTIONS,
  JOINING_CALLS,
  LIBRARIES,
  LIBRARY_CALLS,
} from "./vocabulary";

/** Deeper brackets than these are not converted, which bounds the recursion. */
const MOST_DEPTH = 60;
/** A template that repeats an argument doubles the text at each level. */
const LONGEST_TEXT = 20_000;

/** An operand or an operator, as we write it, with the space that stood before it. */
interface Piece {
  readonly gap: string;
  readonly text: string;
  /** `power` needs brackets only as a base, and `loose` beside any operator. */
  readonly binding: "atom" | "power" | "loose" | "operator";
}

const isStray = (token: Token | undefined, text: string): boolean =>
  token?.kind === "invalid" && token.text === text;
const lookUp = (table: Readonly<Record<string, string>>, key: string): string | undefined =>
  isKeyOf(table, key) ? table[key] : undefined;

function joined(pieces: readonly Piece[]): string {
  const texts = pieces.map(({ gap, text, binding }, k) => {
    const isAlone = [pieces[k - 1], pieces[k + 1]].every(
      (other) => other?.binding !== "operator" || other.text === "=",
    );
    const needsBrackets = binding === "loose" ? !isAlone : binding === "power" && pieces[k + 1]?.text === "^";
    return `${k > 0 ? gap : ""}${needsBrackets ? `(${text})` : text}`;
  });
  return texts.join("").slice(0, LONGEST_TEXT);
}

function operand(pieces: readonly Piece[]): string {
  return pieces.length === 1 && pieces[0].binding === "atom" ? pieces[0].text : `(${joined(pieces)})`;
}

function filled(template: string, args: readonly Piece[][]): Omit<Piece, "gap"> {
  const text = template.replace(/([$#])(\d)/g, (_, mark: string, place: string) =>
    (mark === "$" ? operand : joined)(args[Number(place) - 1]),
  );
  let outside = template;
  while (outside.includes("(")) outside = outside.replace(/\([^()]*\)/g, "");
  return { text, binding: /[-+*/? ]/.test(outside) ? "loose" : outside.includes("^") ? "power" : "atom" };
}

export class Conversion {
  /** The foreign names that were met, and the other marks that were changed. */
  readonly names: Span[] = [];
  readonly marks: Span[] = [];
  private position = 0;
  private isSound = true;
  /** Where `;` parts the arguments, a comma is a decimal mark. */
  private readonly hasSemicolons: boolean;

  /** `isOwn` tells the names that the file declares, which are left alone. */
  constructor(
    private readonly source: string,
    private readonly tokens: readonly Token[],
    private readonly isOwn: (name: string) => boolean,
  ) {
    this.hasSemicolons = tokens.slice(0, -1).some((token) => isStray(token, ";"));
  }

  /** Undefined where the brackets do not match. */
  text(): string | undefined {
    const text = joined(this.sequence(0, false));
    return this.isSound && this.position === this.tokens.length && text.length < LONGEST_TEXT
      ? text
      : undefined;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  private written({ span }: Token): string {
    return this.source.slice(span.start, span.end);
  }

  private atSeparator(): boolean {
    return this.hasSemicolons ? isStray(this.peek(), ";") : is(this.peek(), ",");
  }

  /** Up to the end of an argument. Within a condition, `=` compares. */
  private sequence(depth: number, isCondition: boolean): Piece[] {
    const pieces: Piece[] = [];
    let gap = "";
    for (let token = this.peek(); token && bracketStep(token) >= 0; token = this.peek()) {
      if (depth > 0 && this.atSeparator()) break;
      gap ||= this.source.slice(this.peek(-1)?.span.end ?? token.span.start, token.span.start);
      const piece = this.piece(token, depth, isCondition, pieces.at(-1));
      if (!piece) continue;
      pieces.push({ gap, ...piece });
      gap = "";
    }
    return this.withChoice(pieces);
  }

  /** Python's `a if condition else b`. */
  private withChoice(pieces: Piece[]): Piece[] {
    const [ifAt, elseAt] = ["if", "else"].map((word) => pieces.findIndex(({ text }) => text === word));
    if (ifAt < 1 || elseAt < ifAt || this.isOwn("if")) return pieces;
    this.names.push((this.tokens.find((token) => is(token, "if")) as Token).span);
    const start = pieces.findLastIndex(({ text }, k) => text === "=" && k < ifAt) + 1;
    const parts = [
      pieces.slice(ifAt + 1, elseAt),
      pieces.slice(start, ifAt),
      this.withChoice(pieces.slice(elseAt + 1)),
    ];
    return [...pieces.slice(0, start), { gap: pieces[start].gap, ...filled("#1 ? #2 : #3", parts) }];
  }

  private piece(
    token: Token,
    depth: number,
    isCondition: boolean,
    before?: Piece,
  ): Omit<Piece, "gap"> | undefined {
    if (token.kind === "word" && !token.fault) return this.named(depth, isCondition);
    if (bracketStep(token) > 0) {
      const items = this.bracketed(depth, () => isCondition)
        .map(joined)
        .join(", ");
      return { text: is(token, "[") ? `[${items}]` : `(${items})`, binding: "atom" };
    }
    this.position++;
    if (
      token.kind === "number" &&
      this.hasSemicolons &&
      is(this.peek(), ",") &&
      this.peek(1)?.kind === "number"
    ) {
      this.position += 2;
      return { text: `${token.text}.${this.peek(-1)?.text}`, binding: "atom" };
    }
    const isValue = ["number", "text", "quoted"].includes(token.kind);
    if (isValue)
      return {
        text:
          token.kind === "number" && token.span === this.peek(-2)?.span ? token.text : this.written(token),
        binding: "atom",
      };
    const text = this.operator(token, isCondition, before);
    if (text.trim() !== this.written(token) && (token.fault || text !== token.text))
      this.marks.push(token.span);
    return text === "" ? undefined : { text, binding: "operator" };
  }

  private operator(token: Token, isCondition: boolean, before: Piece | undefined): string {
    // The third mark of === and !==, and the one with which a spreadsheet's formula begins.
    if (is(token, "=") && before?.text.endsWith("=")) return "";
    if (is(token, "=") && isCondition) return "==";
    if (isStray(token, ";") && !this.peek()) return "";
    const word = isStray(token, "|") ? "or" : token.kind === "word" ? token.text : undefined;
    if (word === undefined) return token.text;
    const [start, end] = [this.source[token.span.start - 1], this.source[token.span.end]];
    return `${/[\s(]/.test(start) ? "" : " "}${word}${/\s/.test(end) ? "" : " "}`;
  }

  private bracketed(depth: number, isCondition: (place: number) => boolean): Piece[][] {
    const items: Piece[][] = [];
    if (depth >= MOST_DEPTH) this.position = this.tokens.length;
    do {
      this.position++;
      items.push(this.sequence(depth + 1, isCondition(items.length)));
    } while (this.atSeparator());
    this.isSound &&= this.position++ < this.tokens.length;
    return items;
  }

  private named(depth: number, isCondition: boolean): Omit<Piece, "gap"> {
    const first = this.tokens[this.position];
    while (
      LIBRARIES.has(this.tokens[this.position].text) &&
      isStray(this.peek(1), ".") &&
      this.peek(2)?.kind === "word"
    )
      this.position += 2;
    const token = this.tokens[this.position++];
    const { text: name } = token;
    const span = { start: first.span.start, end: token.span.end };
    const isPrefixed = token !== first;
    const isForeign = isPrefixed || !this.isOwn(name);
    const isCall = is(this.peek(), "(") && this.peek()?.span.start === span.end;
    const takesConditions = (place: number): boolean =>
      /^(AND|OR|NOT)$/.test(name) || (name === "IF" ? place === 0 : isCondition && name !== "root");
    const args = isCall ? this.bracketed(depth, takesConditions) : undefined;
    const converted = isForeign ? this.converted(name, args, isPrefixed) : undefined;
    if (converted || isPrefixed) this.names.push(span);
    if (converted) return converted;
    if (!args && ["and", "or", "not"].includes(name)) return { text: name, binding: "operator" };
    return { text: args ? `${name}(${args.map(joined).join(", ")})` : name, binding: "atom" };
  }

  private converted(
    name: string,
    args: Piece[][] | undefined,
    isPrefixed: boolean,
  ): Omit<Piece, "gap"> | undefined {
    const lower = name.toLowerCase();
    if (!args || args[0].length === 0) {
      const constant =
        args || isPrefixed || /^(Inf|Infinity|PI)$/.test(name) ? lookUp(FOREIGN_CONSTANTS, lower) : undefined;
      return constant === undefined ? undefined : { text: constant, binding: "atom" };
    }
    if (isKeyOf(FUNCTIONS, name) || name === "not") return undefined;
    const key = `${lower} ${args.length}`;
    const template =
      lookUp(EXACT_CALLS, `${name} ${args.length}`) ??
      (isPrefixed ? lookUp(LIBRARY_CALLS, key) : undefined) ??
      lookUp(FOREIGN_CALLS, key);
    if (template) return filled(template, args);
    const operator = lookUp(JOINING_CALLS, name);
    if (operator) return { text: args.map(operand).join(operator), binding: "loose" };
    const ours = isKeyOf(FUNCTIONS, lower) ? lower : lookUp(FOREIGN_FUNCTIONS, lower);
    return ours === undefined
      ? undefined
      : { text: `${ours}(${args.map(joined).join(", ")})`, binding: "atom" };
  }
}
