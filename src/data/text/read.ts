import { LIMITS } from "../../language/limits";
import { counted, quote } from "../../language/wording";
import { CategoryBuilder } from "../categories";
import { isMissing } from "../cell-kind";
import { ColumnBuilder } from "../column-builder";
import { type ColumnFormat, chooseFormats } from "../column-format";
import { type Notice, TableFault, checkLimit } from "../fault";
import { suspicions } from "../suspicions";
import { type Categories, FIRST_ROWS, type Table } from "../table";
import { type BodyVisitor, visitBody } from "./body";
import { nameByPosition, nameColumns } from "./headings";
import { IgnoredLines } from "./ignored";
import { type Layout, type LayoutOptions, findLayout } from "./layout";
import { LineMap } from "./line-map";
import { PlainLineReader, canReadPlainly } from "./plain-lines";
import { ONE_COLUMN, SPACES, SPACES_AROUND_STAMPS, type TextRecord, WIDE_SPACES } from "./records";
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
  [SPACES_AROUND_STAMPS]: "separated by spaces",
  [WIDE_SPACES]: "aligned with spaces",
  [ONE_COLUMN]: "one column",
};
/** Room within the limit on rows for a header, a preamble and a footer. */
const SPARE_LINES = 1000;

/** Fills the columns as the body is visited. */
class RowCollector implements BodyVisitor {
  rowCount = 0;
  readonly firstRows: (readonly string[])[] = [];
  readonly lines = new LineMap();
  private short?: { readonly first: TextRecord; count: number };

  constructor(
    private readonly builders: readonly ColumnBuilder[],
    private readonly layout: Layout,
    private readonly ignoredLines: IgnoredLines,
    private readonly plainReader?: PlainLineReader,
  ) {}

  plainLines(cursor: Cursor, end: number): Cursor {
    const { plainReader, rowCount } = this;
    if (!plainReader || rowCount < FIRST_ROWS) return cursor;
    let { offset } = cursor;
    let row = rowCount;
    for (let next; offset < end && (next = plainReader.read(offset, row)) >= 0; row++) offset = next;
    if (row > rowCount) this.lines.note(rowCount, cursor.line);
    this.rowCount = row;
    return { offset, line: cursor.line + row - rowCount };
  }

  row(cells: readonly string[], record: TextRecord): void {
    const row = this.rowCount++;
    this.lines.note(row, record.start.line);
    this.builders.forEach((builder, column) => builder.set(row, cells[column] ?? ""));
    if (row < FIRST_ROWS) this.firstRows.push(cells);
    const { valueColumns } = this.layout.shape;
    if (cells.length <= valueColumns[valueColumns.length - 1])
      (this.short ??= { first: record, count: 0 }).count++;
  }

  ignored({ start, next }: TextRecord, reason: string): void {
    this.ignoredLines.add(start.line, next.line - 1, reason);
  }

  /** If the cell that a short row lacks is not its last, the others stand in the wrong columns. */
  notices(): Notice[] {
    if (!this.short) return [];
    const { first, count } = this.short;
    const { line } = first.start;
    const others = count > 1 ? ` So do ${counted(count - 1, "more line")}.` : "";
    const message = `Line ${line}, ${quote(first.text.trim())}, has only ${counted(first.cells.length, "cell")}; the last ones were taken to be missing.${others}`;
    const hint =
      "Check that its cells stand in the right columns. Writing NA for a missing cell silences this.";
    return [{ code: "data-format", severity: "warning", message, hint, line }];
  }
}

function samplesOf({ rows, top, probes, shape }: Layout, width: number): string[][] {
  const data = [...rows.slice(top.firstData), ...probes].filter((row) => resemblesData(row, shape));
  return Array.from({ length: width }, (_, column) => data.map(({ cells }) => cells[column] ?? ""));
}

function capacityOf(source: Source, layout: Layout, formats: readonly ColumnFormat[]): number {
  const start = layout.rows[Math.min(layout.top.firstData, layout.rows.length - 1)].start.offset;
  const lines = countLines(source.bytes, start, LIMITS.rows + SPARE_LINES);
  checkLimit(lines - SPARE_LINES, "rows", "rows");
  checkLimit((lines - SPARE_LINES) * formats.filter(({ type }) => type !== "text").length, "cells", "cells");
  return lines;
}

/** Kept apart from `readTable`, so that only the closure of a column of text holds on to the file. */
function categorizer(
  source: Source,
  layout: Layout,
  width: number,
  rowCount: number,
  column: number,
): () => Categories {
  return () => {
    const categories = new CategoryBuilder(rowCount);
    visitBody(source, layout, width, {
      row: ({ [column]: cell = "" }) => categories.add(isMissing(cell) ? undefined : cell),
    });
    return categories.finish();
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
  const plainReader = canReadPlainly(source, layout.dialect)
    ? new PlainLineReader(source, layout.dialect, builders)
    : undefined;
  const collector = new RowCollector(builders, layout, ignored, plainReader);
  ignored.addFooter(visitBody(source, layout, width, collector));
  const { rowCount, lines } = collector;
  if (rowCount === 0) throw new TableFault({ message: "The table has no rows of data." });
  checkLimit(rowCount, "rows", "rows");

  const columns = headings.map((heading, index) => {
    const named = { ...heading, name: heading.name || nameByPosition(index) };
    return builders[index].finish(named, rowCount, categorizer(source, layout, width, rowCount, index));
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
      ...kept.flatMap((index) => suspicions(columns[index], samples[index])),
    ],
  };
}
