// Works out from a sample how a text is laid out: each likely separator is tried, and the best table wins.
import { quote } from "../../language/wording";
import type { Conventions } from "../column-format";
import { TableFault, checkLimit } from "../fault";
import { type Head, type Header, findHeader } from "./header";
import {
  type Dialect,
  ONE_COLUMN,
  type Row,
  SPACES,
  SPACES_AROUND_TIMESTAMPS,
  WIDE_SPACES,
  isSpaced,
  readRows,
} from "./records";
import { filledWidth, shapeOf } from "./shape";
import { type Cursor, type Source, endOfLine, readLine, skipLines, startOfNextLine } from "./source";

export interface LayoutOptions extends Conventions, Pick<Dialect, "trailingComments"> {
  readonly columns?: readonly string[];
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
  const stated = options.separator ?? /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? "")?.[1];
  if (stated !== undefined && stated !== SPACES) return [stated];
  const likely = SEPARATORS.filter(([, sign]) => lines.some((line) => sign.test(line))).map(
    ([separator]) => separator,
  );
  return stated === SPACES ? [...new Set([SPACES, ...likely.filter(isSpaced)])] : likely;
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
  const hashLabels =
    sample.filter((line) => /^\s*#\d/.test(line)).length >
    sample.filter((line) => /^\s*[-+.\d]/.test(line)).length;
  let best: { layout: Layout; score: number } | undefined;
  for (const separator of candidateSeparators(sample, options)) {
    const dialect = { separator, hashLabels, trailingComments: options.trailingComments };
    const rows = readRows(source, start, end, dialect);
    const sampledRows = sampledStarts.flatMap((cursor) =>
      readRows(source, cursor, cursor.offset + 1, dialect),
    );
    const shape = shapeOf([...rows, ...sampledRows]);
    if (!shape) continue;
    checkLimit(shape.width, "columns", "columns");
    const head = { rows, shape, separator, named: options.columns !== undefined };
    const header = findHeader(head);
    if (!header) continue;
    const layout = { ...head, dialect, header, sampledRows };
    if (marksGapsByTabs(layout)) return layout;
    const score = scoreOf(layout, options);
    if (!best || score > best.score) best = { layout, score };
  }
  return best?.layout;
}

function noDataFault(source: Source, start: Cursor, options: LayoutOptions): TableFault {
  const dialect = { separator: ONE_COLUMN };
  const end = skipLines(source.bytes, start, HEAD_LINES[0]).offset;
  const rows = readRows(source, start, end, dialect).filter(({ role }) => role === "cells");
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
    hint: 'A cell holds a number alone, without a unit. An unusual separator must be named, as in separator ":".',
    line,
  });
}

export function findLayout(source: Source, start: Cursor, options: LayoutOptions): Layout {
  const { bytes } = source;
  for (const lines of HEAD_LINES) {
    const byBytes = startOfNextLine(bytes, endOfLine(bytes, start.offset + MAX_SAMPLE_BYTES));
    const end = Math.min(skipLines(bytes, start, lines).offset, byBytes);
    const layout = bestLayout(source, start, end, options);
    if (layout) return layout;
    if (end >= bytes.length || end === byBytes) break;
  }
  throw noDataFault(source, start, options);
}
