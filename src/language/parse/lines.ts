// Where statements and tables in place end.
import {
  DATA_CLAUSES,
  FIT_CLAUSES,
  LOGICAL_OPERATORS,
  PARAMETER_CLAUSES,
  STATEMENTS,
} from "../catalog/keywords";
import type { Span } from "../diagnostic";
import {
  type Line,
  type Token,
  bracketStep,
  is,
  isKeywordOf,
  isName,
  lineEndAfter,
  lineStartBefore,
  scanLine,
} from "./lexer";

/** The words that may follow a name within a statement. */
const CONNECTIVES = { ...FIT_CLAUSES, ...PARAMETER_CLAUSES, ...DATA_CLAUSES, and: 0, or: 0, for: 0 };

const STATEMENT_LINE = new RegExp(String.raw`^[ \t]*(?:${Object.keys(STATEMENTS).join("|")})(?!\S)`, "gm");
const BLANK_LINES = /\s*[\r\n]/y;

function wantsOperand(token: Token): boolean {
  return token.kind === "symbol" && bracketStep(token) >= 0;
}

/**
 * Whether a line can only be a new statement, so that an open bracket or a dangling operator above must not
 * swallow it. A column may be called `data`, so after an operator the keyword alone does not tell.
 */
function startsStatement([first, second, third]: readonly Token[], previous: Token): boolean {
  if (!isKeywordOf(STATEMENTS, first)) return false;
  if (second?.kind === "symbol" && !"(-+".includes(second.text)) return false;
  if (!wantsOperand(previous)) return true;
  if (isKeywordOf(CONNECTIVES, second)) return is(third, "=");
  return isName(second) || second?.kind === "number" || second?.kind === "text";
}

function afterBlankLines(text: string, start: number): number {
  BLANK_LINES.lastIndex = start;
  return BLANK_LINES.test(text) ? BLANK_LINES.lastIndex : start;
}

/** The tokens of the first line from `start` on that is not blank, and of the lines that continue it. */
export function scanStatement(text: string, start: number, most = Infinity): Line {
  const tokens: Token[] = [];
  let depth = 0;
  let line = scanLine(text, afterBlankLines(text, start), most);
  for (;;) {
    for (const token of line.tokens) {
      tokens.push(token);
      depth = Math.max(0, depth + bracketStep(token));
    }
    const { next } = line;
    const last = tokens.at(-1);
    const endsInWord = isKeywordOf(LOGICAL_OPERATORS, last) && !is(tokens[0], "data");
    const goesOn = last && (depth > 0 || wantsOperand(last) || endsInWord);
    if (!goesOn || next >= text.length || tokens.length > most) return { tokens, next };
    line = scanLine(text, afterBlankLines(text, next), most - tokens.length);
    if (startsStatement(line.tokens, last) || opensTable(text, line)) return { tokens, next };
  }
}

/** A lone `data` above rows and an `end`, as against a column of that name on a line of its own. */
function opensTable(text: string, { tokens, next }: Line): boolean {
  if (tokens.length !== 1 || !is(tokens[0], "data")) return false;
  const [first] = scanLine(text, next, 0).tokens;
  const isHeader =
    first !== undefined && first.kind !== "symbol" && !isKeywordOf({ ...STATEMENTS, ...CONNECTIVES }, first);
  return isHeader && findTable(text, next).end !== undefined;
}

function startsLine(text: string, offset: number): boolean {
  let before = offset - 1;
  // Visible ASCII settles it at once, as it does in nearly every row of a table.
  while (before >= 0 && text[before] !== "\n" && text[before] !== "\r") {
    if (text[before] > " " && text[before] <= "~") return false;
    before--;
  }
  return true;
}

/** The first line from `start` on that begins with `word` and passes `test`. It must be quick over millions of rows. */
function findLine(
  text: string,
  start: number,
  word: string,
  test: (tokens: Token[]) => boolean,
): Span | undefined {
  for (let at = text.indexOf(word, start); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!startsLine(text, at)) continue;
    const { tokens } = scanLine(text, lineStartBefore(text, at), 2);
    if (is(tokens[0], word) && test(tokens)) return tokens[0].span;
  }
  return undefined;
}

export interface TableExtent {
  readonly body: Span;
  /** The word `end`; without one, the body stops at the next statement. */
  readonly end?: Span;
}

/** Finds the extent of the table in place whose header is the line at `start`. */
export function findTable(text: string, start: number): TableExtent {
  const rows = lineEndAfter(text, start).end;
  const isHead = (tokens: Token[]): boolean =>
    tokens.length === 1 || (tokens.length === 2 && isName(tokens[1]));
  // The `end` of a later table must not close this one.
  const nextTable = findLine(text, rows, "data", isHead);
  const end = findLine(text.slice(0, nextTable?.start), start, "end", (tokens) => tokens.length === 1);
  if (end) return { body: { start, end: lineStartBefore(text, end.start) }, end };
  STATEMENT_LINE.lastIndex = rows;
  return { body: { start, end: STATEMENT_LINE.exec(text)?.index ?? text.length } };
}
