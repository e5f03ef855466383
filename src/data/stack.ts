// The `stack` clause: a wide table, with a column for each sample, becomes a long one.
import { matchingColumns, writeColumn } from "../language/columns";
import { writeName } from "../language/parse/lexer";
import { fold } from "../language/spelling";
import type { Stacking } from "../language/syntax";
import { counted, quote, series } from "../language/wording";
import { categoriesOf } from "./categories";
import { chooseFormats } from "./column-format";
import { headingOf, once, textColumn, valueColumn } from "./columns";
import { TableFault, checkLimit } from "./fault";
import { columnOfTexts } from "./in-memory";
import { sharedFloat64 } from "./shared-array";
import type { BadCell, Categories, Column, Table } from "./table";

/** The names are as they would be written in a formula. */
export function stackClause(values: string, labels: string, kept: readonly string[]): string {
  return `stack ${values} by ${labels}${kept.length > 0 ? ` keep ${kept.join(", ")}` : ""}`;
}

export function writtenNames({ columns }: Table, chosen: (column: Column) => boolean): string[] {
  const names = columns.map(({ name }) => name);
  return columns.flatMap((column, position) => (chosen(column) ? writeColumn(names, position) : []));
}

function keptColumns(table: Table, { values, labels, kept }: Stacking): Column[] {
  const given = [values, labels, ...kept].map(({ text }) => fold(text));
  const repeated = given.find((name, index) => given.indexOf(name) < index);
  if (repeated) throw new TableFault({ message: `The stack clause uses the name ${quote(repeated)} twice.` });
  const names = table.columns.map(({ name }) => name);
  return kept.map(({ text }) => {
    const matches = matchingColumns(names, text);
    if (matches.length === 1) return table.columns[matches[0]];
    throw new TableFault({
      message: `The stack clause keeps ${quote(text)}, but the table has ${matches.length || "no"} columns of that name.`,
      hint: `The columns are ${series([...new Set(names)].map(quote), "and")}.`,
    });
  });
}

function checkStackable(table: Table, stacking: Stacking, stacked: readonly Column[]): void {
  if (stacked.length === 0)
    throw new TableFault({ message: "The stack clause keeps every column, so nothing is left to stack." });
  const { type } = stacked.findLast((column) => column.type !== "text") ?? { type: "number" };
  const reasonOf = (column: Column): string | undefined => {
    if (column.type !== type) return `holds ${column.type === "text" ? "text" : `${column.type}s`}`;
    return column.isUnnamed && column.group === undefined ? "has no header" : undefined;
  };
  const unfit = stacked.find(reasonOf);
  if (!unfit) return;
  const kept = writtenNames(table, (column) => !stacked.includes(column) || reasonOf(column) !== undefined);
  const clause = stackClause(writeName(stacking.values.text), writeName(stacking.labels.text), kept);
  throw new TableFault({
    message: `Column ${unfit.name} ${reasonOf(unfit)}, so it cannot be stacked with the others.`,
    hint: `Keep it: ${clause}.`,
    clauses: [clause],
  });
}

function joined(parts: readonly Float64Array[], rowCount: number): Float64Array {
  const all = sharedFloat64(parts.length * rowCount);
  parts.forEach((part, index) => all.set(part, index * rowCount));
  return all;
}

function joinedBadCells(columns: readonly Column[], rowCount: number): BadCell[] {
  return columns.flatMap(({ badCells }, index) =>
    badCells.map(({ row, text }) => ({ row: index * rowCount + row, text })),
  );
}

/** A copy of `column` with the same heading, whose cells are `expand` of its cells. */
function expanded(
  column: Column,
  copies: number,
  expand: (cells: Float64Array) => Float64Array,
  size: { readonly rowCount: number; readonly badCells: readonly BadCell[] },
): Column {
  const categorize = (): Categories => {
    const { labels, codes } = column.categories();
    return { labels, codes: expand(codes) };
  };
  const count = column.count * copies;
  const { name, unit, ambiguity, line } = column;
  if (column.type === "text")
    return textColumn({ name, unit, ambiguity, line }, { rowCount: size.rowCount, count }, categorize);
  const { badCells } = size;
  return { ...column, count, values: expand(column.values), badCells, categories: once(categorize) };
}

/** Headers such as `10` or `10 mM` give a column of numbers, which a formula can use. */
function labelsColumn(name: string, headers: readonly string[]): Column {
  const column = columnOfTexts({ name }, headers, chooseFormats([headers], {})[0]);
  const categories = once(() => categoriesOf(headers));
  if (column.type !== "text" && column.count === headers.length) return { ...column, categories };
  return textColumn({ name }, { rowCount: headers.length, count: headers.length }, categories);
}

function valuesColumn(name: string, stacked: readonly Column[], rowCount: number): Column {
  const units = [...new Set(stacked.flatMap(({ unit }) => unit ?? []))];
  // Two columns of one name are replicates here, and so not ambiguous.
  const ambiguity = stacked.find((column) => column.ambiguity?.row !== undefined)?.ambiguity;
  const heading = { ...headingOf(name), ...(units.length === 1 && { unit: units[0] }), ambiguity };
  const parts = stacked.map(({ values }) => values);
  const { type } = stacked[0];
  return valueColumn(heading, {
    type,
    values: joined(parts, rowCount),
    badCells: joinedBadCells(stacked, rowCount),
  });
}

/** The rows of the first stacked column come first, then those of the second, and so on. */
export function stackTable(table: Table, stacking: Stacking): Table {
  const kept = keptColumns(table, stacking);
  const stacked = table.columns.filter((column) => !kept.includes(column));
  checkStackable(table, stacking, stacked);
  const { rowCount: height, reading } = table;
  const rowCount = height * stacked.length;
  checkLimit(rowCount, "rows", "rows once it is stacked");
  checkLimit(rowCount * (kept.length + 2), "cells", "cells once it is stacked");

  const headers = stacked.map(({ group, name }) => group ?? name);
  const repeatAll = (cells: Float64Array): Float64Array => joined(Array(stacked.length).fill(cells), height);
  const repeatEach = (cells: Float64Array): Float64Array =>
    sharedFloat64(rowCount).map((_, row) => cells[Math.floor(row / height)]);
  const repeated = kept.map((column) => {
    const badCells = joinedBadCells(Array(stacked.length).fill(column), height);
    return expanded(column, stacked.length, repeatAll, { rowCount, badCells });
  });
  const labels = labelsColumn(stacking.labels.text, headers);
  const positions = [...kept, stacked[0]].map((column) => table.columns.indexOf(column));
  const firstRows = reading.firstRows.map((cells) =>
    positions.map((position) => cells[position]).toSpliced(-1, 0, headers[0]),
  );
  return {
    rowCount,
    columns: [
      ...repeated,
      expanded(labels, height, repeatEach, { rowCount, badCells: [] }),
      valuesColumn(stacking.values.text, stacked, height),
    ],
    lineOf: (row) => stacked[Math.floor(row / height)]?.line ?? table.lineOf(row % height),
    reading: {
      ...reading,
      format: [...reading.format, `${counted(stacked.length, "column")} stacked`],
      firstRows,
    },
  };
}
