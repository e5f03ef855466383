// A block is a stretch of rows with what stands above them. These are the questions that compare two blocks.
import { isValue, looksMistyped } from "../cell-kind";
import { parseNumber } from "../numbers";
import { countsColumns } from "./header-lines";
import type { Layout } from "./layout";
import type { Row } from "./records";
import { type Shape, filledWidth, isSetting } from "./shape";
import type { Cursor } from "./source";

export interface Block {
  /** The first line that may belong to the header. */
  readonly start: Cursor;
  /** The first row that could be data, and the first that surely is. */
  readonly firstData: Cursor;
  readonly rowsStart: Cursor;
  /** The line after the last row. */
  end: Cursor;
  rowCount: number;
  readonly isLabelled: boolean;
  /** Of the first rows and the lines above them. */
  readonly layout: Layout;
  readonly firstRows: readonly Row[];
  /** Whether the first rows have one form. */
  readonly isRegular: boolean;
  /** For a block with no header of its own, the earlier block whose header names its columns. */
  readonly continues?: Block;
  /** The lines above the rows, other than the header. */
  readonly titles: readonly Row[];
  /** Set where the header could also be a malformed row or a remark in the block before. */
  readonly isUncertain?: boolean;
}

/** What stands between a block and the rows that follow it, split as the block's rows are. */
export interface Gap {
  readonly lines: readonly Row[];
  /** The first of the rows that follow. */
  readonly rows: readonly Row[];
}

/** Words that make a comment the title of a further series, and not a header. */
export const SERIES_WORDS =
  /\b(run|series|set|repeat|replicate|trial|batch|part|first|second|third|next|again|\d+)\b/i;

export function namesOf({ layout }: Pick<Block, "layout">): readonly string[] | undefined {
  return layout.header.names?.cells;
}

/** The line of names, and that of units. */
export function headerRows({ layout: { rows, header } }: Pick<Block, "layout">): Row[] {
  return [header.names, header.units].flatMap((line) => (line ? rows[line.index] : []));
}

export function isAsWide({ cells }: Row, { width, valueWidth }: Shape): boolean {
  return cells.length === width || filledWidth(cells) === valueWidth;
}

export function differsInWidth({ layout: first }: Block, { layout: second }: Block): boolean {
  return first.shape.width !== second.shape.width && first.shape.valueWidth !== second.shape.valueWidth;
}

/** Lines with labels of their own, which hold one value each or differ in form. */
export function looksLikeSettings({ isLabelled, layout, firstRows, isRegular }: Block): boolean {
  if (!isLabelled) return false;
  const { valueColumns } = layout.shape;
  const [column] = valueColumns;
  const kinds = new Set(firstRows.map((row) => row.kinds[column]).filter(isValue));
  if (!isRegular || (kinds.size > 1 && valueColumns.length < 4)) return true;
  const labels = new Set(firstRows.map(({ cells }) => cells[0]));
  const valueCount = ({ cells, kinds }: Row): number =>
    cells.filter((cell, at) => cell !== "" && kinds[at] !== "text").length;
  return labels.size === firstRows.length && firstRows.every((row) => valueCount(row) < 2);
}

/** Whether the first column that changes within the block returns to its first value, or to one before that. */
export function restarts({ layout, firstRows }: Block, { cells }: Row): boolean {
  const [first, second] = firstRows;
  const column = second && layout.shape.valueColumns.find((at) => first.cells[at] !== second.cells[at]);
  if (column === undefined) return false;
  if (first.cells[column] === cells[column]) return true;
  const numberOf = (cell = ""): number => parseNumber(cell, ".") ?? parseNumber(cell, ",") ?? NaN;
  const series = [cells, ...firstRows.map((row) => row.cells)].map((row) => numberOf(row[column]));
  const signs = series.slice(1).map((value, index) => Math.sign(value - series[index]));
  return (
    firstRows.length > 2 && signs.every((sign, index) => sign === signs[1] || (index === 0 && sign === 0))
  );
}

export function sharesName(block: Block, names: readonly string[]): boolean {
  return namesOf(block)?.some((name, column) => name !== "" && name === names[column]) ?? false;
}

/** One word in every column, or words that look like numbers, are a malformed row. */
function isPlausibleHeader({ cells, kinds }: Row, { valueColumns }: Shape): boolean {
  const words = valueColumns.filter((column) => kinds[column] === "text").map((column) => cells[column]);
  const isOneWordRepeated = words.length > 1 && words.every((word) => word === words[0]);
  return !isOneWordRepeated && (words.length === 0 || !words.every(looksMistyped));
}

/** How sure it is that the header of `next` starts another table than `block`. */
export function headerEvidence(block: Block, next: Block, gap: Gap): "certain" | "uncertain" | undefined {
  const [header] = headerRows(next);
  if (!header || !isPlausibleHeader(header, next.layout.shape)) return undefined;
  const isShared = sharesName(block, namesOf(next) ?? []);
  const isOtherKind = block.isLabelled !== next.isLabelled;
  const isRestart = restarts(block, gap.rows[0]);
  if (differsInWidth(block, next)) return "certain";
  if (header.role === "comment") {
    if (headerRows(block)[0]?.role !== "comment") return isOtherKind ? "certain" : undefined;
    if (isShared) return "certain";
    return isRestart && !SERIES_WORDS.test(header.text) ? "uncertain" : undefined;
  }
  if (isShared || !namesOf(block)) return "certain";
  const hasLineAbove = gap.lines.some(({ start }) => start.offset < header.start.offset);
  if (header.kinds.some(isValue)) {
    const isGrid = hasLineAbove && countsColumns(next.layout, next.layout.rows.indexOf(header));
    return isGrid ? "certain" : undefined;
  }
  if (isOtherKind || isRestart) return "certain";
  if (!hasLineAbove) return undefined;
  return looksLikeSettings(block) ? "certain" : "uncertain";
}

/** Whether `next` is the table below a list of settings. In a workbook, both have the same number of cells. */
export function endsSettings(block: Block, next: Block): boolean {
  const names = namesOf(block);
  const { valueColumns } = next.layout.shape;
  const isUnnamed = (column: number): boolean => !names?.[column] || names[0].endsWith(":");
  // A row of data may lack its last values too.
  const isNoRow = (row: Row): boolean => isSetting(row) || !row.cells[valueColumns[0]];
  const areSettings =
    looksLikeSettings(block) &&
    (block.rowCount > 3 || block.layout.rows.filter(({ role }) => role === "cells").some(isNoRow));
  return areSettings && !looksLikeSettings(next) && valueColumns.some(isUnnamed);
}
