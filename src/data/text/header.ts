// Finds where the data begin and which line names the columns. A line that could be a malformed row of data is
// always taken for one, so that it gives an error and does not vanish as a title, a header or a row of units.
import { holdsNumber, isValue, kindOf, looksMistyped } from "../cell-kind";
import { type Row, isSpaced } from "./records";
import { type Shape, filledWidth, matchesShape, resemblesData } from "./shape";
import { spacedNames } from "./spaced-names";
import { looksLikeUnit } from "./units";

/** A line of names or units, with a cell for each column. */
export interface HeaderLine {
  readonly index: number;
  readonly cells: readonly string[];
}

/** Indices are into the rows of the file's head. */
export interface Header {
  readonly firstData: number;
  readonly names?: HeaderLine;
  readonly units?: HeaderLine;
}

export interface Head {
  readonly rows: readonly Row[];
  readonly shape: Shape;
  readonly separator: string;
  /** Whether a `columns` clause names the columns, so that no header is needed. */
  readonly named: boolean;
}

/** How many lines of other text may stand between a header and its data. */
const MAX_NOTES = 2;

/** R and pandas print row names under no heading. */
function hasRowNames({ rows, separator }: Head, firstData: number): boolean {
  const data = rows.slice(firstData, firstData + 3).filter(({ role }) => role === "cells");
  if (data.every(({ text }) => text.startsWith('"'))) return true;
  return (
    isSpaced(separator) &&
    data.every(({ text }, index) => text.startsWith(`${index} `)) &&
    /^ {2}/.test(rows[firstData - 1].text)
  );
}

function headerLineAt(head: Head, index: number, firstData: number): HeaderLine | undefined {
  const { rows, shape, separator } = head;
  const row = rows[index];
  if (row.role === "blank" || row.role === "rule") return undefined;
  const written = isSpaced(separator) ? spacedNames(row, shape.width) : row.cells;
  const cells =
    written.length === shape.width - 1 && hasRowNames(head, firstData) ? ["", ...written] : written;
  const reaches = cells.length >= shape.valueWidth;
  const tooLong = isSpaced(separator) && cells.length > shape.width && (row.role === "comment" || head.named);
  const namesSome = shape.valueColumns.some((column) => kindOf(cells[column] ?? "") === "text");
  return reaches && namesSome && !tooLong ? { index, cells } : undefined;
}

/** The first column may be an index with no name. */
function namesAll({ cells }: HeaderLine, { valueColumns }: Shape): boolean {
  const filled = valueColumns.every((column) => column === 0 || cells[column] !== "");
  return filled && !cells.some((cell) => cell.endsWith(":") || isValue(kindOf(cell)));
}

function unitShare({ cells }: HeaderLine, { valueColumns }: Shape): number {
  return valueColumns.filter((column) => looksLikeUnit(cells[column])).length / valueColumns.length;
}

function headerLineAbove(head: Head, below: HeaderLine, firstData: number): HeaderLine | undefined {
  const { rows } = head;
  const index = below.index - (rows[below.index - 1]?.role === "rule" ? 2 : 1);
  if (index < 0 || rows[index].role !== rows[below.index].role) return undefined;
  const headerLine = headerLineAt(head, index, firstData);
  return headerLine && namesAll(headerLine, head.shape) ? headerLine : undefined;
}

/** With one value to a row, `fresh, oops` has no number left to show that it is data. */
function isMalformedRow({ rows, shape, named }: Head, { index, cells }: HeaderLine): boolean {
  const texts = shape.valueColumns.map((column) => cells[column]).filter((cell) => kindOf(cell) === "text");
  if (rows[index].role !== "cells" || texts.every(looksLikeUnit)) return false;
  if (rows[index].kinds.some(isValue)) return true;
  if (texts.length > 1) return texts.every((text) => text === texts[0]);
  const recurs = (cell: string, column: number): boolean =>
    cell !== "" && rows.slice(index + 1).some((row) => row.cells[column] === cell);
  return named || holdsNumber(texts[0]) || cells.some(recurs);
}

/** Decides between names over units, a title over names, and names over a malformed row. */
function headerFrom(head: Head, lowest: HeaderLine, firstData: number): Header {
  const above = headerLineAbove(head, lowest, firstData);
  if (!above) return { firstData, names: lowest };
  if (isMalformedRow(head, lowest)) return headerFrom(head, above, lowest.index);
  const share = unitShare(lowest, head.shape);
  const repeatsItself = new Set(above.cells.filter(Boolean)).size < above.cells.filter(Boolean).length;
  const mayBeSetting = head.shape.width === 2 && headerLineAbove(head, above, firstData) !== undefined;
  const hasSymbol = lowest.cells.some((cell) => /^\p{L}$/u.test(cell) && !looksLikeUnit(cell));
  const mayBeNames = repeatsItself || mayBeSetting || hasSymbol;
  const isUnits = share === 1 || (share >= 0.5 && share > unitShare(above, head.shape) && !mayBeNames);
  if (isUnits) return { firstData, names: above, units: lowest };
  // Loggers write names, then units, then a row that says how each column was processed.
  const highest = unitShare(above, head.shape) === 1 ? headerLineAbove(head, above, firstData) : undefined;
  return highest ? { firstData, names: highest, units: above } : { firstData, names: lowest };
}

/** A header such as `time, 10, 20` or `260 nm, 280 nm`, whose names are numbers or begin with one. */
function isNumberedHeader(row: Row): boolean {
  const texts = row.cells.filter((_, column) => row.kinds[column] === "text");
  return texts.length > 0 && (!texts.some(looksMistyped) || (texts.length > 1 && !row.kinds.some(isValue)));
}

/** Walks up from a sure row of data, over doubtful ones, to a header. */
function headerAbove(head: Head, start: number): Header {
  const { rows, shape, named } = head;
  let firstData = start;
  let adjoining = start;
  let commented: HeaderLine | undefined;
  for (let index = start - 1, notes = 0; index >= 0 && notes <= MAX_NOTES; index--) {
    const row = rows[index];
    if (resemblesData(row, shape)) {
      if (notes > 0) break;
      if (adjoining === index + 1 || !isNumberedHeader(row)) adjoining = index;
      firstData = index;
      continue;
    }
    const headerLine = headerLineAt(head, index, firstData);
    if (row.role === "comment")
      commented ??= headerLine && namesAll(headerLine, shape) ? headerLine : undefined;
    else if (headerLine && !(commented && rows[index + 1].role === "blank"))
      return headerFrom(head, headerLine, firstData);
    else if (row.role === "cells") notes++;
  }
  if (commented && commented.index < adjoining) return headerFrom(head, commented, adjoining);
  if (named || adjoining === start || !isNumberedHeader(rows[adjoining])) return { firstData: adjoining };
  return { firstData: adjoining + 1, names: { index: adjoining, cells: rows[adjoining].cells } };
}

/** The runs of certain rows that lines of text divide. */
function dataRunsOf({ rows, shape }: Head): { start: number; length: number }[] {
  const runs: { start: number; length: number }[] = [];
  let open = false;
  rows.forEach((row, index) => {
    if (matchesShape(row, shape)) {
      if (!open) runs.push({ start: index, length: 0 });
      runs[runs.length - 1].length++;
      open = true;
    } else if (row.role === "cells" && !resemblesData(row, shape)) open = false;
  });
  return runs;
}

/** `undefined` where the head holds no row of data. */
export function findHeader(head: Head): Header | undefined {
  const runs = dataRunsOf(head);
  if (runs.length === 0) return undefined;
  const first = headerAbove(head, runs[0].start);
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best));
  if (longest === runs[0]) return first;
  // The first run may be settings with numbers in them, above the real table.
  const later = headerAbove(head, longest.start);
  const mayBeRow = (cell: string): boolean =>
    head.shape.valueColumns.length === 1 ? holdsNumber(cell) : looksMistyped(cell);
  if (
    !later.names ||
    later.names.cells.some(mayBeRow) ||
    later.names.cells.join() === first.names?.cells.join()
  )
    return first;
  const setApart = head.rows[later.names.index - 1]?.role === "blank";
  const likeSettings =
    head.shape.valueColumns.join() === "1" && filledWidth(head.rows[runs[0].start].cells) === 2;
  return (first.names ? setApart || likeSettings : !head.named || likeSettings) ? later : first;
}
