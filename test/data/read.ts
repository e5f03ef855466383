import { cellFault } from "../../src/data/cells";
import { loadTable } from "../../src/data/load";
import { loadProblem } from "../../src/engine/load";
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

/** Loads a problem that fits `formula` to the file, with `k` as its parameter. */
export async function fit(file: string | Uint8Array, formula: string, clauses = "", parameter = "k") {
  const text = `data "t.csv" ${clauses}`.trim() + `\nparam ${parameter}\nfit ${formula}`;
  const bytes = typeof file === "string" ? new TextEncoder().encode(file) : file;
  const { loaded, diagnostics } = await loadProblem({ file: "t.lsq", text }, { read: async () => bytes });
  const tables = [...loaded.values()];
  const numeric = tables[0]?.columns.filter(({ type }) => type !== "text") ?? [];
  return {
    tables,
    table: tables[0],
    diagnostics,
    errors: diagnostics.filter(({ severity }) => severity === "error"),
    warnings: diagnostics.filter(({ severity }) => severity === "warning"),
    fixes: diagnostics.flatMap(({ fixes = [] }) => fixes.map(({ title }) => title)),
    values: Object.fromEntries(numeric.map(({ name, values }) => [name, [...values]])),
  };
}

export function labelsOf(column) {
  const { labels, codes } = column.categories();
  return Array.from(codes, (code: number) => labels[code]);
}
