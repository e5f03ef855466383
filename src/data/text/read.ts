import { LIMITS } from "../../language/limits";
import { counted, quote } from "../../language/wording";
import { CategoryBuilder } from "../categories";
import { ColumnBuilder } from "../column-builder";
import { type ColumnFormat, TEXT, chooseFormats } from "../column-format";
import { type Notice, TableFault, checkLimit } from "../fault";
import { columnWarnings } from "../column-warnings";
import { type Categories, type Table } from "../table";
import { visitBody } from "./body";
import { RowCollector } from "./collector";
import { findFooter } from "./footer";
import { nameByPosition, nameColumns } from "./headings";
import { IgnoredLines } from "./ignored";
import { type Layout, type LayoutOptions, findLayout } from "./layout";
import { ONE_COLUMN, SPACES, SPACES_AROUND_TIMESTAMPS, WIDE_SPACES } from "./records";
import { resemblesData } from "./shape";
import { type Cursor, type Source, countLines, skipLines } from "./source";

export interface ReadOptions extends LayoutOptions {
  readonly skip?: number;
  /** The number of the text's first line, where it is part of a larger file. */
  readonly firstLine?: number;
  /** Stands in the reading for the encoding and the separator. */
  readonly format?: readonly string[];
}

export interface ReadResult {
  readonly table: Table;
  readonly notices: Notice[];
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

function samplesOf({ rows, header, sampledRows, shape }: Layout, width: number): string[][] {
  const all = [...rows.slice(header.firstData), ...sampledRows];
  const data = all.slice(0, findFooter(all, shape)).filter((row) => resemblesData(row, shape));
  return Array.from({ length: width }, (_, column) => data.map(({ cells }) => cells[column] ?? ""));
}

function capacityOf(source: Source, layout: Layout, formats: readonly ColumnFormat[]): number {
  const start = layout.rows[Math.min(layout.header.firstData, layout.rows.length - 1)].start.offset;
  const lines = countLines(source.bytes, start, LIMITS.rows + SPARE_LINES);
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

function describe(
  source: Source,
  { separator }: Layout,
  formats: readonly ColumnFormat[],
  options: ReadOptions,
): string[] {
  const separated = SEPARATOR_NOTES[separator] ?? `separated by ${quote(separator)}`;
  const general = options.format ?? [...(source.encoding ? [source.encoding] : []), separated];
  return [...general, ...new Set(formats.flatMap(({ note }) => note ?? []))];
}

function skipLeadingLines(
  { bytes }: Source,
  { skip = 0, firstLine = 1 }: ReadOptions,
  ignored: IgnoredLines,
): Cursor {
  const start = skipLines(bytes, { offset: 0, line: firstLine }, skip);
  if (skip === 0) return start;
  if (start.offset >= bytes.length)
    throw new TableFault({
      message: `Nothing is left after skip ${skip}: there are only ${counted(start.line - firstLine, "line")}.`,
    });
  ignored.add(firstLine, start.line - 1, "skip clause");
  return start;
}

/** Throws a `TableFault` for a text that holds no table, or whose rows do not line up. */
export function readTable(source: Source, options: ReadOptions): ReadResult {
  const ignored = new IgnoredLines();
  const layout = findLayout(source, skipLeadingLines(source, options, ignored), options);
  ignored.addPreamble(layout);
  const { headings, notices } = nameColumns(layout, options.columns);
  const width = headings.length;
  const samples = samplesOf(layout, width);
  const formats = chooseFormats(samples, { ...options, separator: layout.separator });
  const capacity = capacityOf(source, layout, formats);
  const builders = formats.map((format) => new ColumnBuilder(format, capacity));
  const collector = new RowCollector(source, layout, builders, ignored);
  ignored.addFooter(visitBody(source, layout, width, collector));
  const { rowCount, lines } = collector;
  if (rowCount === 0) throw new TableFault({ message: "The table has no rows of data." });
  checkLimit(rowCount, "rows", "rows");

  const columns = headings.map((heading, index) => {
    const named = { ...heading, name: heading.name || nameByPosition(index) };
    return builders[index].finish(named, rowCount, categorizer(source, layout, formats, rowCount, index));
  });
  const kept = [...columns.keys()].filter(
    (index) => headings[index].name !== "" || columns[index].count + columns[index].badCells.length > 0,
  );
  const reading = {
    format: describe(source, layout, formats, options),
    firstRows: collector.firstRows.map((cells) => kept.map((index) => cells[index] ?? "")),
    ignoredLines: ignored.list,
  };
  return {
    table: { rowCount, columns: kept.map((index) => columns[index]), lineOf: lines.lineOf, reading },
    notices: [
      ...notices,
      ...ignored.notices,
      ...collector.notices(),
      ...kept.flatMap((index) => columnWarnings(columns[index], samples[index])),
    ],
  };
}
