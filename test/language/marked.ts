// Tests are text in, text out. In a text, ‸ is the cursor and ⟦…⟧ is a span.
import { expect } from "vitest";
import type { Diagnostic, Span } from "../../src/language/diagnostic";
import { Analysis, type TableFacts, parseForEditor, pathOf } from "../../src/language/editor/analysis";
import { applyEdits } from "../../src/language/edits";
import { parse } from "../../src/language/parser";
import { resolve } from "../../src/language/resolve";
import type { DataStatement, Program } from "../../src/language/syntax";
import { sourceOf, statementsOf } from "../../src/language/tree";

/** In these tests a file is named after its columns, as in "x;y"; "?" cannot be read. */
function columnsOf(program: Program, { source }: DataStatement) {
  if (source.kind === "text") return source.value === "?" ? undefined : source.value.split(";");
  return sourceOf(program, source.body)
    .trim()
    .split(/[\r\n]/)[0]
    .trim()
    .split(/\s+/);
}

export function check(text: string) {
  const { program, diagnostics } = parse(text);
  const resolution = resolve(program, (table) => columnsOf(program, table));
  return { program, resolution, diagnostics: [...diagnostics, ...resolution.diagnostics] };
}

export const unmark = (marked: string) => marked.replace(/[‸⟦⟧]/g, "");

export function mark(text: string, spans: readonly Span[]) {
  return applyEdits(
    text,
    spans.map((span) => ({ span, text: `⟦${text.slice(span.start, span.end)}⟧` })),
  );
}

export interface Expected {
  readonly code?: string;
  /** Part of the message or the hint. */
  readonly says?: string;
  /** What the marked line becomes after the first fix, which must leave no error. */
  readonly fixed?: string;
}

/** The text has one diagnostic, and it underlines what is marked. */
export function expectOne(
  marked: string,
  expected: Expected,
  diagnose: (text: string) => Diagnostic[] = (text) => check(text).diagnostics,
) {
  const text = unmark(marked);
  const diagnostics = diagnose(text);
  expect(diagnostics.map(({ message }) => message)).toHaveLength(1);
  const [{ code, span, message, hint = "", fixes = [] }] = diagnostics;
  expect(mark(text, [span])).toBe(marked);
  expect(code).toBe(expected.code ?? "syntax");
  if (expected.says) expect(`${message} ${hint}`).toContain(expected.says);
  if (!expected.fixed) return;
  const corrected = applyEdits(text, fixes[0].edits);
  expect(`\n${corrected}\n`).toContain(`\n${expected.fixed}\n`);
  expect(diagnose(corrected)).toEqual([]);
}

/** The editor's view of a text whose tables have been read, and where its cursor is. */
export function inEditor(marked: string) {
  const program = parseForEditor(unmark(marked));
  const tables = statementsOf(program, "data").flatMap((table): TableFacts[] => {
    const columns = columnsOf(program, table)?.map((name) => ({
      name,
      type: "number" as const,
      count: 11,
      range: "1 to 9",
    }));
    return columns ? [{ name: table.name?.text, path: pathOf(table), rowCount: 12, columns }] : [];
  });
  return {
    analysis: new Analysis(program, tables),
    offset: marked.replace(/[⟦⟧]/g, "").indexOf("‸"),
    text: program.text,
  };
}
