// Finds where the data begin and which line names the columns. A line that could be a spoilt row of data is
// always taken for one, so that it gives an error and does not vanish as a title, a header or a row of units.
import { holdsNumber, isValue, kindOf, looksMistyped } from "../cell-kind";
import { type Row, isSpaced } from "./records";
import { type Shape, filledWidth, fits, resemblesData } from "./shape";
import { spacedNames } from "./spaced-names";
import { looksLikeUnit } from "./units";

/** A line of names or units, with a cell for each column. */
export interface Caption {
  readonly index: number;
  readonly cells: readonly string[];
}

/** Indices are into the rows of the file's head. */
export interface Top {
  readonly firstData: number;
  readonly names?: Caption;
  readonly units?: Caption;
}

export interface Head {
  readonly rows: readonly Row[];
  readonly shape: Shape;
  readonly separator: string;
  /** Whether a `columns` clause names the columns, so that no header is needed. */
  readonly named: boolean;
}

/** How many lines of other text may stand between a header and its data. */
const MOST_NOTES = 2;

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

function captionAt(head: Head, index: number, firstData: number): Caption | undefined {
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
function namesAll({ cells }: Caption, { valueColumns }: Shape): boolean {
  const filled = valueColumns.every((column) => column === 0 || cells[column] !== "");
  return filled && !cells.some((cell) => cell.endsWith(":") || isValue(kindOf(cell)));
}

function unitShare({ cells }: Caption, { valueColumns }: Shape): number {
  return valueColumns.filter((column) => looksLikeUnit(cells[column])).length / valueColumns.length;
}

function captionAbove(head: Head, below: Caption, firstData: number): Caption | undefined {
  const { rows } = head;
  const index = below.index - (rows[below.index - 1]?.role === "rule" ? 2 : 1);
  if (index < 0 || rows[index].role !== rows[below.index].role) return undefined;
  const caption = captionAt(head, index, firstData);
  return caption && namesAll(caption, head.shape) ? caption : undefined;
}

/** With one value to a row, `fresh, oops` has no number left to show that it is data. */
function isSpoiltRow({ rows, shape, named }: Head, { index, cells }: Caption): boolean {
  const texts = shape.valueColumns.map((column) => cells[column]).filter((cell) => kindOf(cell) === "text");
  if (rows[index].role !== "cells" || texts.every(looksLikeUnit)) return false;
  if (rows[index].kinds.some(isValue)) return true;
  if (texts.length > 1) return texts.every((text) => text === texts[0]);
  const recurs = (cell: string, column: number): boolean =>
    cell !== "" && rows.slice(index + 1).some((row) => row.cells[column] === cell);
  return named || holdsNumber(texts[0]) || cells.some(recurs);
}

/** Decides between names over units, a title over names, and names over a spoilt row. */
function topFrom(head: Head, lowest: Caption, firstData: number): Top {
  const above = captionAbove(head, lowest, firstData);
  if (!above) return { firstData, names: lowest };
  if (isSpoiltRow(head, lowest)) return topFrom(head, above, lowest.index);
  const share = unitShare(lowest, head.shape);
  const repeatsItself = new Set(above.cells.filter(Boolean)).size < above.cells.filter(Boolean).length;
  const mayBeSetting = head.shape.width === 2 && captionAbove(head, above, firstData) !== undefined;
  const hasSymbol = lowest.cells.some((cell) => /^\p{L}$/u.test(cell) && !looksLikeUnit(cell));
  const mayBeNames = repeatsItself || mayBeSetting || hasSymbol;
  const isUnits = share === 1 || (share >= 0.5 && share > unitShare(above, head.shape) && !mayBeNames);
  if (isUnits) return { firstData, names: above, units: lowest };
  // Loggers write names, then units, then a row that says how each column was processed.
  const highest = unitShare(above, head.shape) === 1 ? captionAbove(head, above, firstData) : undefined;
  return highest ? { firstData, names: highest, units: above } : { firstData, names: lowest };
}

/** A header such as `time, 10, 20` or `260 nm, 280 nm`, whose names are numbers or begin with one. */
function isNumberedHeader(row: Row): boolean {
  const texts = row.cells.filter((_, column) => row.kinds[column] === "text");
  return texts.length > 0 && (!texts.some(looksMistyped) || (texts.length > 1 && !row.kinds.some(isValue)));
}

/** Walks up from a sure row of data, over doubtful ones, to a header. */
function topAbove(head: Head, anchor: number): Top {
  const { rows, shape, named } = head;
  let firstData = anchor;
  let adjoining = anchor;
  let commented: Caption | undefined;
  for (let index = anchor - 1, notes = 0; index >= 0 && notes <= MOST_NOTES; index--) {
    const row = rows[index];
    if (resemblesData(row, shape)) {
      if (notes > 0) break;
      if (adjoining === index + 1 || !isNumberedHeader(row)) adjoining = index;
      firstData = index;
      continue;
    }
    const caption = captionAt(head, index, firstData);
    if (row.role === "comment") commented ??= caption && namesAll(caption, shape) ? caption : undefined;
    else if (caption && !(commented && rows[index + 1].role === "blank"))
      return topFrom(head, caption, firstData);
    else if (row.role === "cells") notes++;
  }
  if (commented && commented.index < adjoining) return topFrom(head, commented, adjoining);
  if (named || adjoining === anchor || !isNumberedHeader(rows[adjoining])) return { firstData: adjoining };
  return { firstData: adjoining + 1, names: { index: adjoining, cells: rows[adjoining].cells } };
}

/** The stretches of sure rows that lines of text divide. */
function stretchesOf({ rows, shape }: Head): { anchor: number; length: number }[] {
  const stretches: { anchor: number; length: number }[] = [];
  let open = false;
  rows.forEach((row, index) => {
    if (fits(row, shape)) {
      if (!open) stretches.push({ anchor: index, length: 0 });
      stretches[stretches.length - 1].length++;
      open = true;
    } else if (row.role === "cells" && !resemblesData(row, shape)) open = false;
  });
  return stretches;
}

/** `undefined` where the head holds no row of data. */
export function findTop(head: Head): Top | undefined {
  const stretches = stretchesOf(head);
  if (stretches.length === 0) return undefined;
  const first = topAbove(head, stretches[0].anchor);
  const longest = stretches.reduce((best, stretch) => (stretch.length > best.length ? stretch : best));
  if (longest === stretches[0]) return first;
  // The first stretch may be settings with numbers in them, above the real table.
  const later = topAbove(head, longest.anchor);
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
    head.shape.valueColumns.join() === "1" && filledWidth(head.rows[stretches[0].anchor].cells) === 2;
  return (first.names ? setApart || likeSettings : !head.named || likeSettings) ? later : first;
}
