import type { Span } from "../diagnostic";
import { lineEndAfter } from "../parse/lexer";
import type { Program } from "../syntax";

export interface Fold {
  /** Its first line stays in view. */
  readonly span: Span;
  readonly kind: "statement" | "comment";
}

const COMMENT_LINES = /(?<![^\r\n])[ \t]*#[^\r\n]*(?:(?:\r\n?|\n)[ \t]*#[^\r\n]*)+/g;

function commentsIn(text: string, { start, end }: Span): Fold[] {
  return [...text.slice(start, end).matchAll(COMMENT_LINES)].map(({ index, 0: block }) => ({
    span: { start: start + index, end: start + index + block.length },
    kind: "comment",
  }));
}

/** Tables in place, statements of several lines, and blocks of comments between statements. */
export function folds({ text, statements, abandoned }: Program): Fold[] {
  if (abandoned) return [];
  const found: Fold[][] = [];
  let start = 0;
  for (const { span } of statements) {
    found.push(commentsIn(text, { start, end: span.start }));
    if (lineEndAfter(text, span.start).start < span.end) found.push([{ span, kind: "statement" }]);
    start = lineEndAfter(text, span.end).end;
  }
  return [...found.flat(), ...commentsIn(text, { start, end: text.length })];
}
