// What a single line above the rows can be: names, units, settings, or a malformed row.
import { holdsNumber, isValue, kindOf, looksMistyped } from "../cell-kind";
import { splitQuantity } from "../quantities";
import { looksLikeUnit } from "../units";
import { type Row, isSpaced, splitLine } from "./records";
import { type Shape, filledWidth, isSetting, matchesShape } from "./shape";
import { spacedNames } from "./spaced-names";

/** A line of names or units, with a cell for each column. */
export interface HeaderLine {
  readonly index: number;
  readonly cells: readonly string[];
}

/** The first lines of a text, split in one way. */
export interface Head {
  readonly rows: readonly Row[];
  readonly shape: Shape;
  readonly separator: string;
  /** Whether a `columns` clause names the columns, so that no header is needed. */
  readonly named: boolean;
  /** Names that the header is known to hold. */
  readonly knownNames?: readonly string[];
}

const TAG = /^[A-Z]\d* +/;

/** R and pandas print row names under no heading. */
function hasRowNames({ rows, separator, shape }: Head, firstData: number): boolean {
  const data = rows.slice(firstData, firstData + 3).filter(({ role }) => role === "cells");
  if (data.every(({ text }) => text.startsWith('"'))) return true;
  if (
    isSpaced(separator) &&
    /^ {2}/.test(rows[firstData - 1].text) &&
    data.every(({ text }, index) => text.startsWith(`${index} `))
  )
    return true;
  const all = rows.slice(firstData).filter((row) => matchesShape(row, shape));
  if (all.length < 2 || shape.width < 3 || !all.some(({ cells }) => filledWidth(cells) === shape.width))
    return false;
  // Between commas, an extra cell of digits may be the decimals of a number.
  if (separator === "," && all.every(({ text }) => /^[-\d,]*$/.test(text))) return false;
  if (all.every(({ cells }, index) => cells[0] === String(index + 1))) return true;
  const labels = new Set(all.map(({ cells }) => cells[0]));
  return (
    shape.valueColumns[0] > 0 &&
    shape.valueWidth === shape.width &&
    labels.size === all.length &&
    !labels.has("")
  );
}

/** Where comment after comment starts with a tag, as in `#N 2` and `#L angle  counts`, the tag is no name. */
function withoutTag({ rows, separator }: Head, index: number): Row {
  const row = rows[index];
  const isTagged = (line?: Row): boolean => line?.sign === "#" && TAG.test(line.text);
  if (!isTagged(row) || !isTagged(rows[index - 1])) return row;
  // Names over units, such as `#T R` and `#K Ohm`, have the same form, but no numbers come before them.
  const above = rows.slice(0, index);
  const tagged = above.slice(above.findLastIndex((line) => !isTagged(line)) + 1);
  if (!tagged.some(({ text }) => holdsNumber(text))) return row;
  const text = row.text.replace(TAG, "");
  return { ...row, text, cells: splitLine(text, separator) };
}

/** The cells of a line, each over its column. */
export function alignedCells(head: Head, index: number, firstData: number): readonly string[] {
  const { shape, separator } = head;
  const row = withoutTag(head, index);
  const written = isSpaced(separator) ? spacedNames(row, shape.width) : row.cells;
  return written.length === shape.width - 1 && hasRowNames(head, firstData) ? ["", ...written] : written;
}

export function headerLineAt(head: Head, index: number, firstData: number): HeaderLine | undefined {
  const { rows, shape, separator } = head;
  const row = rows[index];
  if (row.role === "blank" || row.role === "rule") return undefined;
  if (!isSpaced(separator) && isSetting(row) && row.kinds.some(isValue)) return undefined;
  const cells = alignedCells(head, index, firstData);
  const reaches = cells.length >= shape.valueWidth;
  const tooLong = isSpaced(separator) && cells.length > shape.width && (row.role === "comment" || head.named);
  const namesSome = shape.valueColumns.some((column) => kindOf(cells[column] ?? "") === "text");
  return reaches && namesSome && !tooLong ? { index, cells } : undefined;
}

/** Names that spaces divide, in one cell above rows with another separator. */
export function namesInOneCell({ rows, shape, separator }: Head, index: number): HeaderLine | undefined {
  const row = rows[index];
  if (!row || isSpaced(separator) || shape.width < 2 || filledWidth(row.cells) !== 1 || row.cells.length > 1)
    return undefined;
  // Those commas may be decimal commas.
  const below = rows.slice(index + 1).filter((other) => matchesShape(other, shape));
  const mayBeDecimals = shape.width === 2 || shape.valueColumns.length < shape.width;
  if (separator === "," && mayBeDecimals && !below.some(({ text }) => text.includes("."))) return undefined;
  const line = { index, cells: spacedNames({ ...row, text: row.cells[0] }, shape.width) };
  return line.cells.length === shape.width && namesAll(line, shape) ? line : undefined;
}

/** Such as the numbers 1 to 12 over the wells of a plate. */
export function countsColumns({ rows, shape, named }: Head, index: number): boolean {
  const { cells, kinds } = rows[index];
  const first = kinds.findIndex(isValue);
  const numbers = cells.slice(first, filledWidth(cells));
  const length = numbers.findIndex((cell, position) => cell !== String(position + 1));
  const isLong = (length < 0 ? numbers.length : length) >= (named ? 6 : 4);
  return first > 0 && isLong && rows.slice(index + 1).some((row) => matchesShape(row, shape));
}

/** The first column may be an index with no name. */
export function namesAll({ cells }: HeaderLine, { valueColumns }: Shape): boolean {
  const filled = valueColumns.every((column) => column === 0 || cells[column] !== "");
  return filled && !cells.some((cell) => cell.endsWith(":") || isValue(kindOf(cell)));
}

export function unitShare({ cells }: HeaderLine, { valueColumns }: Shape): number {
  return valueColumns.filter((column) => looksLikeUnit(cells[column])).length / valueColumns.length;
}

/** With one value to a row, `fresh, oops` has no number left to show that it is data. */
export function isMalformedRow({ rows, shape, named }: Head, { index, cells }: HeaderLine): boolean {
  const texts = shape.valueColumns.map((column) => cells[column]).filter((cell) => kindOf(cell) === "text");
  if (rows[index].role !== "cells" || texts.every(looksLikeUnit)) return false;
  if (rows[index].kinds.slice(0, shape.valueWidth).some(isValue)) return true;
  const unitAt = (line: number, column: number): string | undefined =>
    splitQuantity(rows[line]?.cells[column] ?? "")?.unit;
  if (cells.some((_, column) => unitAt(index, column) && unitAt(index, column) === unitAt(index + 1, column)))
    return true;
  if (texts.length > 1) return texts.every((text) => text === texts[0]);
  const recurs = (cell: string, column: number): boolean =>
    cell !== "" && rows.slice(index + 1).some((row) => row.cells[column] === cell);
  return named || holdsNumber(texts[0]) || cells.some(recurs);
}

/** A header such as `time, 10, 20` or `260 nm, 280 nm`, whose names are numbers or begin with one. */
export function isNumberedHeader(row: Row): boolean {
  const texts = row.cells.filter((_, column) => row.kinds[column] === "text");
  return texts.length > 0 && (!texts.some(looksMistyped) || (texts.length > 1 && !row.kinds.some(isValue)));
}
