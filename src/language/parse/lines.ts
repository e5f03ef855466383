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

/** The tokens of the line at `start` and of the lines that continue it. */
export function scanStatement(text: string, start: number, most = Infinity): Line {
  const tokens: Token[] = [];
  let depth = 0;
  let line = scanLine(text, start, most);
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
    line = scanLine(text, next, most - tokens.length);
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

/** The first line from `start` on whose tokens pass `test`. Only lines that hold `word` are scanned, for speed. */
function findLine(
  text: string,
  start: number,
  word: string,
  test: (tokens: Token[]) => boolean,
): Span | undefined {
  for (let at = text.indexOf(word, start); at >= 0;) {
    const { tokens, next } = scanLine(text, lineStartBefore(text, at), 2);
    if (is(tokens[0], word) && test(tokens)) return tokens[0].span;
    at = text.indexOf(word, next);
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
  const end = findLine(text, start, "end", (tokens) => tokens.length === 1);
  const rows = lineEndAfter(text, start).end;
  const upToEnd = text.slice(0, end?.start);
  const isHead = (tokens: Token[]): boolean =>
    tokens.length === 1 || (tokens.length === 2 && isName(tokens[1]));
  if (end && !findLine(upToEnd, rows, "data", isHead)) {
    return { body: { start, end: lineStartBefore(text, end.start) }, end };
  }
  const statement = new RegExp(String.raw`^[ \t]*(?:${Object.keys(STATEMENTS).join("|")})(?![^\s])`, "gm");
  statement.lastIndex = rows;
  const next = statement.exec(upToEnd);
  return { body: { start, end: next ? next.index : text.length } };
}
