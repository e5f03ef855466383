// Works out from a sample how a text is laid out: each likely separator is tried, and the best table wins.
import { quote } from "../../language/wording";
import type { Conventions } from "../column-format";
import { TableFault, checkLimit } from "../fault";
import { commonUnit, splitQuantity } from "../quantities";
import { type Header, findHeader, headerOfRows, statedHeader } from "./header";
import type { Head } from "./header-lines";
import {
  type Dialect,
  ONE_COLUMN,
  type Row,
  SPACES,
  SPACES_AROUND_TIMESTAMPS,
  WIDE_SPACES,
  classify,
  isSpaced,
  readRows,
} from "./records";
import { filledWidth, shapeOf } from "./shape";
import { signedLabelTest } from "./signed-labels";
import { type Cursor, type Source, endOfLine, readLine, skipLines, startOfNextLine } from "./source";

export interface LayoutOptions
  extends Conventions, Pick<Dialect, "trailingComments">, Pick<Head, "knownNames"> {
  readonly columns?: readonly string[];
  /** The line that a `header` clause names. */
  readonly headerLine?: number;
  /** Where the rows are known to start. The lines above then say nothing about their shape. */
  readonly rowsStart?: Cursor;
  /** The end of an earlier block, whose lines are neither rows nor a header of this one. */
  readonly earlierRowsEnd?: Cursor;
}

export interface Layout extends Head {
  readonly dialect: Dialect;
  readonly header: Header;
  /** Rows from all over the rest of the file, whose line numbers are not known. */
  readonly sampledRows: readonly Row[];
}

/** Each with a sign that it is worth a try, in the order that settles a tie. */
const SEPARATORS: readonly (readonly [separator: string, sign: RegExp])[] = [
  ["\t", /\t/],
  [";", /;/],
  ["|", /\|/],
  [",", /,/],
  [SPACES, /[ \t]/],
  [SPACES_AROUND_TIMESTAMPS, /[-/.]\d+ \d+:/],
  [WIDE_SPACES, /\S(?: {2}| ?\t)/],
  [ONE_COLUMN, /^/],
];
/** The sizes of the head to try; the larger are for long preambles. */
const HEAD_LINES = [250, 2500, 25_000];
const SAMPLED_LINES = 100;
const MAX_SAMPLE_BYTES = 2_000_000;

function sampleStarts(bytes: Uint8Array, from: number, count: number): Cursor[] {
  const offsets = Array.from({ length: count }, (_, index) => {
    const within = from - 1 + Math.floor(((bytes.length - from) * index) / count);
    return startOfNextLine(bytes, endOfLine(bytes, within));
  });
  return [...new Set(offsets)]
    .filter((offset) => offset < bytes.length)
    .map((offset) => ({ offset, line: 0 }));
}

function candidateSeparators(lines: readonly string[], options: LayoutOptions): string[] {
  const stated = options.separator;
  if (stated !== undefined && stated !== SPACES) return [stated];
  const likely = SEPARATORS.filter(([, sign]) => lines.some((line) => sign.test(line))).map(
    ([separator]) => separator,
  );
  return stated === SPACES ? [...new Set([SPACES, ...likely.filter(isSpaced)])] : likely;
}

/** For each column whose cells all have one unit, from the first such cell to the last, that unit. */
function unitsInCells(rows: readonly Row[]): (string | undefined)[] | undefined {
  const columns = new Set<number>();
  const data = rows.filter(({ role }) => role === "cells");
  for (const { cells, kinds } of data.slice(-5))
    cells.forEach((cell, column) => kinds[column] === "text" && splitQuantity(cell) && columns.add(column));
  const units: (string | undefined)[] = [];
  for (const column of columns) {
    const cells = data.flatMap((row) =>
      row.kinds[column] && row.kinds[column] !== "missing" ? row.cells[column] : [],
    );
    units[column] = commonUnit(
      cells.slice(cells.findIndex(splitQuantity), cells.findLastIndex(splitQuantity) + 1),
    );
  }
  return units.some(Boolean) ? units : undefined;
}

/** The head and the sampled lines in one dialect, with the shape of the rows that `isBody` accepts. */
function splitSample(
  source: Source,
  [start, end]: readonly [Cursor, number],
  sampledStarts: readonly Cursor[],
  dialect: Dialect,
  isBody: (row: Row) => boolean,
): Pick<Layout, "rows" | "sampledRows" | "dialect" | "shape"> | undefined {
  const rows = readRows(source, start, end, dialect);
  const sampledRows = sampledStarts.flatMap((cursor) => readRows(source, cursor, cursor.offset + 1, dialect));
  const body = [...rows.filter(isBody), ...sampledRows];
  const shape = shapeOf(body);
  const units = unitsInCells(rows.filter(isBody));
  const withUnits = (some: readonly Row[]): Row[] => some.map((row) => classify(row, { ...dialect, units }));
  const unitShape = units && shapeOf(withUnits(body));
  if (!unitShape) return shape && { rows, sampledRows, dialect, shape };
  // Cells such as `5 mM` may be labels among others, so they tell rows from other lines only where nothing else does.
  if (shape?.width === unitShape.width)
    return { rows, sampledRows, dialect, shape: { ...shape, support: unitShape.support } };
  return {
    rows: withUnits(rows),
    sampledRows: withUnits(sampledRows),
    dialect: { ...dialect, units },
    shape: unitShape,
  };
}

function scoreOf({ shape, header, dialect }: Layout, options: LayoutOptions): number {
  const headerWidth = header.names && filledWidth(header.names.cells);
  const headerAgrees =
    headerWidth !== undefined && (!isSpaced(dialect.separator) || headerWidth === shape.width);
  const clauseAgrees = options.columns?.length === shape.width;
  const commaIsTaken = dialect.separator === "," && options.decimal === ",";
  // Any line of text passes for the header of a single column, so that says less.
  const forHeader = !headerAgrees ? 1 : shape.width > 1 ? 3 : 2;
  return shape.support * forHeader * (clauseAgrees ? 3 : 1) * (commaIsTaken ? 0.3 : 1);
}

/** Read by spaces, such a table would lose its empty cells, and the next ones would slide into their places. */
function marksGapsByTabs({ dialect, header, rows }: Layout): boolean {
  const names = header.names?.cells ?? [];
  if (dialect.separator !== "\t" || names.length < 2 || names.includes("")) return false;
  const body = rows.slice(header.firstData).filter(({ role }) => role === "cells");
  const hasGap = ({ cells }: Row): boolean => cells.slice(0, filledWidth(cells)).includes("");
  return body.every(({ text }) => text.split("\t").length === names.length) && body.some(hasGap);
}

function bestLayout(source: Source, start: Cursor, end: number, options: LayoutOptions): Layout | undefined {
  const { bytes } = source;
  const lines = source
    .decode(start.offset, Math.min(end, start.offset + MAX_SAMPLE_BYTES))
    .split(/\r\n|\r|\n/);
  const sampledStarts = sampleStarts(bytes, end, Math.min(SAMPLED_LINES, lines.length));
  const sample = [...lines, ...sampledStarts.map((cursor) => readLine(source, cursor).text)];
  const { headerLine, rowsStart, trailingComments, missing } = options;
  const isBody = (row: Row): boolean =>
    row.start.offset >= (rowsStart?.offset ?? 0) && row.start.line > (headerLine ?? 0);
  let best: { layout: Layout; score: number } | undefined;
  for (const separator of candidateSeparators(sample, options)) {
    const hasSignedLabel = signedLabelTest(sample, separator);
    const split = splitSample(
      source,
      [start, end],
      sampledStarts,
      { separator, trailingComments, missing, hasSignedLabel },
      isBody,
    );
    if (!split) continue;
    checkLimit(split.shape.width, "columns", "columns");
    const head = {
      ...split,
      separator,
      named: options.columns !== undefined,
      knownNames: options.knownNames,
    };
    const header = headerLine
      ? statedHeader(head, headerLine)
      : rowsStart
        ? headerOfRows(head, rowsStart.offset, options.earlierRowsEnd?.offset)
        : findHeader(head);
    if (!header) continue;
    const layout = { ...head, header };
    if (marksGapsByTabs(layout)) return layout;
    const score = scoreOf(layout, options);
    if (!best || score > best.score) best = { layout, score };
  }
  return best?.layout;
}

function noDataFault(source: Source, start: Cursor, options: LayoutOptions): TableFault {
  const dialect = { separator: ONE_COLUMN };
  const end = skipLines(source.bytes, start, HEAD_LINES[0]).offset;
  const all = readRows(source, start, end, dialect);
  const rows = all.filter(({ role }) => role === "cells");
  const comment = all.find(({ role, text }) => role === "comment" && /^\s*[-+.]?\d/.test(text));
  if (rows.length === 0 && comment)
    return new TableFault({
      message: "The table is empty, because every line is a comment.",
      hint: `If the lines are data, remove the ${comment.sign} at their start.`,
      line: comment.start.line,
    });
  if (rows.length === 0) return new TableFault({ message: "The table is empty." });
  const {
    text,
    start: { line },
  } = rows[Math.min(1, rows.length - 1)];
  if (rows.length === 1 && !options.columns)
    return new TableFault({
      message: `The table has no rows of data, only the line ${quote(text.trim())}.`,
      line,
    });
  return new TableFault({
    message: `The table has no column of numbers: line ${line} reads ${quote(text.trim())}.`,
    hint: 'A cell holds one number. An unusual separator must be named, as in separator ":".',
    line,
  });
}

/** `undefined` for a text with no row of data. */
export function tryLayout(source: Source, start: Cursor, options: LayoutOptions): Layout | undefined {
  const { bytes } = source;
  const body = options.rowsStart ?? skipLines(bytes, start, (options.headerLine ?? 0) - start.line);
  for (const lines of HEAD_LINES) {
    const byBytes = startOfNextLine(bytes, endOfLine(bytes, body.offset + MAX_SAMPLE_BYTES));
    const end = Math.min(skipLines(bytes, body, lines).offset, byBytes);
    const layout = bestLayout(source, start, end, options);
    if (layout || end >= bytes.length || end === byBytes) return layout;
  }
  return undefined;
}

export function findLayout(source: Source, start: Cursor, options: LayoutOptions): Layout {
  const layout = tryLayout(source, start, options);
  if (layout) return layout;
  if (options.headerLine)
    throw new TableFault({ message: "No rows of data follow the line that the header clause names." });
  throw noDataFault(source, start, options);
}
