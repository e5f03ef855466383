import { LIMITS } from "../../language/limits";
import { quote } from "../../language/wording";
import type { ReadResult } from "../candidate";
import { CategoryBuilder } from "../categories";
import { ColumnBuilder } from "../column-builder";
import { type ColumnFormat, TEXT, chooseFormats } from "../column-format";
import { TableFault, checkLimit } from "../fault";
import { columnWarnings } from "../column-warnings";
import { type Categories, type Column } from "../table";
import { unwrapMidnights } from "../times";
import { visitBody } from "./body";
import { RowCollector } from "./collector";
import { mergeCopies } from "./copied-columns";
import { findFooter } from "./footer";
import { nameByPosition, nameColumns } from "./headings";
import { IgnoredLines } from "./ignored";
import { type Layout, type LayoutOptions, findLayout } from "./layout";
import { ONE_COLUMN, SPACES, SPACES_AROUND_TIMESTAMPS, WIDE_SPACES } from "./records";
import { resemblesData } from "./shape";
import { mayBeSignedRow, signedRowNotices } from "./signed-labels";
import { type Cursor, type Source, countLines } from "./source";

export interface ReadOptions extends LayoutOptions {
  /** The number of the text's first line, where it is part of a larger file. */
  readonly firstLine?: number;
  /** The number of lines from `start` on, where they have been counted already. */
  readonly lineCount?: number;
  /** Stands in the reading for the encoding and the separator. */
  readonly format?: readonly string[];
  /** Whether a `stack` clause follows, for which equal columns are replicates and not copies. */
  readonly isStacked?: boolean;
}

const SEPARATOR_NOTES: Readonly<Record<string, string>> = {
  ",": "separated by commas",
  ";": "separated by semicolons",
  "\t": "separated by tabs",
  [SPACES]: "separated by spaces",
  [SPACES_AROUND_TIMESTAMPS]: "separated by spaces",
  [WIDE_SPACES]: "aligned with spaces",
  [ONE_COLUMN]: "one column",
};
/** Room within the limit on rows for a header, a preamble and a footer. */
const SPARE_LINES = 1000;
const TOP_LINES = 30;

function samplesOf({ rows, header, sampledRows, shape }: Layout, width: number): string[][] {
  const all = [...rows.slice(header.firstData), ...sampledRows];
  const data = all.slice(0, findFooter(all, shape)).filter((row) => resemblesData(row, shape));
  return Array.from({ length: width }, (_, column) => data.map(({ cells }) => cells[column] ?? ""));
}

function capacityOf(
  source: Source,
  layout: Layout,
  formats: readonly ColumnFormat[],
  lineCount?: number,
): number {
  const start = layout.rows[Math.min(layout.header.firstData, layout.rows.length - 1)].start.offset;
  const lines = lineCount ?? countLines(source.bytes, start, LIMITS.rows + SPARE_LINES);
  checkLimit(lines - SPARE_LINES, "rows", "rows");
  checkLimit((lines - SPARE_LINES) * formats.filter(({ type }) => type !== "text").length, "cells", "cells");
  return lines;
}

/** Reads the file again for the labels of one column. Apart from `readTable`, so as to hold on to nothing else. */
function categorizer(
  source: Source,
  layout: Layout,
  formats: readonly ColumnFormat[],
  rowCount: number,
  column: number,
): () => Categories {
  return () => {
    const labels = new CategoryBuilder(rowCount);
    // Builders with no room drop their numbers.
    const builders = formats.map((format, index) =>
      index === column ? new ColumnBuilder(TEXT, 0, labels) : new ColumnBuilder(format, 0),
    );
    visitBody(source, layout, formats.length, new RowCollector(source, layout, builders));
    return labels.finish();
  };
}

export function describeReading(
  source: Source,
  { separator }: Layout,
  columns: readonly Column[],
  options: ReadOptions,
): string[] {
  const separated = SEPARATOR_NOTES[separator] ?? `separated by ${quote(separator)}`;
  const general = options.format ?? [...(source.encoding ? [source.encoding] : []), separated];
  return [...general, ...new Set(columns.flatMap(({ note }) => note ?? []))];
}

/** Throws a `TableFault` for a text that holds no table, or whose rows do not line up. */
export function readTable(source: Source, start: Cursor, options: ReadOptions): ReadResult {
  const ignored = new IgnoredLines();
  const layout = findLayout(source, start, options);
  ignored.addPreamble(layout);
  const { headings, notices } = nameColumns(layout, options.columns, options.firstLine);
  const width = headings.length;
  const samples = samplesOf(layout, width);
  const formats = chooseFormats(samples, { ...options, separator: layout.separator });
  const capacity = capacityOf(source, layout, formats, options.lineCount);
  const builders = formats.map((format) => new ColumnBuilder(format, capacity));
  const collector = new RowCollector(source, layout, builders, ignored);
  ignored.addFooter(visitBody(source, layout, width, collector));
  const { rowCount, lines } = collector;
  if (rowCount === 0) throw new TableFault({ message: "The table has no rows of data." });
  checkLimit(rowCount, "rows", "rows");

  const built = headings.map((heading, index) => {
    const named = { ...heading, name: heading.name || nameByPosition(index) };
    return builders[index].finish(
      named,
      rowCount,
      categorizer(source, layout, formats, rowCount, index),
      options.missing,
    );
  });
  const unwrapped = unwrapMidnights(built, lines.lineOf);
  const { columns, copies } = options.isStacked ? { columns: unwrapped, copies: [] } : mergeCopies(unwrapped);
  const kept = [...columns.keys()].filter(
    (index) =>
      !copies.includes(index) &&
      (headings[index].name !== "" || columns[index].count + columns[index].badCells.length > 0),
  );
  const reading = {
    format: describeReading(source, layout, columns, options),
    firstRows: collector.firstRows.map((cells) => kept.map((index) => cells[index] ?? "")),
    ignoredLines: ignored.list,
  };
  const { rows, header, shape } = layout;
  const topLines = rows
    .slice(Math.max(0, header.firstData - TOP_LINES), header.firstData + 1)
    .filter((row) => row.cells.length > 1 && row !== rows[header.names?.index ?? -1])
    .map(({ start: { line }, cells }) => ({ line: line - (options.firstLine ?? 1) + 1, cells }));
  const signedRows = [
    ...rows
      .slice((header.names?.index ?? -1) + 1, header.firstData)
      .filter((row) => mayBeSignedRow(row, shape)),
    ...collector.signedRows,
  ];
  return {
    table: {
      rowCount,
      columns: kept.map((index) => columns[index]),
      lineOf: lines.lineOf,
      reading,
      topLines,
    },
    notices: [
      ...notices,
      ...ignored.notices,
      ...collector.notices(),
      ...signedRowNotices(signedRows, columns[0]),
      ...kept.flatMap((index) => columnWarnings(columns[index], samples[index])),
    ],
  };
}
