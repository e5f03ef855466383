import { cellFault } from "../../src/data/cells";
import { loadTable } from "../../src/data/load";
import { parse } from "../../src/language/parser";
import type { DataStatement } from "../../src/language/syntax";

/** Loads the first table of a problem, and checks every column of values as a fit would. */
export async function load(text: string, file: string | Uint8Array = "") {
  const statement = parse(text).program.statements[0] as DataStatement;
  const bytes = typeof file === "string" ? new TextEncoder().encode(file) : file;
  const { table, diagnostics } = await loadTable(statement, text, { read: async () => bytes });
  const numeric = table?.columns.filter(({ type }) => type !== "text") ?? [];
  const faults = numeric.flatMap((column) => cellFault(table!, column, statement, () => true) ?? []);
  const all = [...diagnostics, ...faults];
  return {
    statement,
    table: table!,
    diagnostics: all,
    errors: all.filter(({ severity }) => severity === "error"),
    warnings: all.filter(({ severity }) => severity === "warning"),
    values: Object.fromEntries(numeric.map(({ name, values }) => [name, [...values]])),
  };
}

export function read(file: string | Uint8Array, clauses = "") {
  return load(`data "t.csv" ${clauses}`.trim(), file);
}

export function labelsOf(column) {
  const { labels, codes } = column.categories();
  return Array.from(codes, (code: number) => labels[code]);
}
