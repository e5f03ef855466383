// What a typical row of data looks like, which tells rows from titles, headers and footers.
import { isValue, looksMistyped } from "../cell-kind";
import type { Row } from "./records";

export interface Shape {
  readonly width: number;
  /** The columns that hold numbers or dates. Never empty. */
  readonly valueColumns: readonly number[];
  /** How many cells a row needs to reach the last of them. */
  readonly valueWidth: number;
  /** How much of the sample is rows of this width, each counted by how much of it is values. */
  readonly support: number;
}

/** Such as `Gain: 3`. */
export function isSetting({ cells, kinds }: Row): boolean {
  const label = cells.findIndex((cell) => /[:=]$/.test(cell) && !looksMistyped(cell));
  return label >= 0 && !kinds.slice(0, label).some(isValue);
}

function weightOf(row: Row): number {
  if (row.role !== "cells") return 0;
  const values = row.kinds.filter(isValue).length;
  if (values === 0) return 0;
  const share = values / (values + row.kinds.filter((kind) => kind === "text").length);
  return isSetting(row) ? share ** 2 / 100 : share ** 2;
}

export function shapeOf(rows: readonly Row[]): Shape | undefined {
  // A run that was stopped early may be padded with many equal lines of one cell.
  const isPadding = (row: Row, index: number): boolean =>
    row.cells.length === 1 && row.text === rows[index - 1]?.text;
  const weighed = rows
    .map((row, index) => ({ row, weight: isPadding(row, index) ? 0 : weightOf(row) }))
    .filter(({ weight }) => weight > 0);
  const supportOf = new Map<number, number>();
  for (const { row, weight } of weighed)
    supportOf.set(row.cells.length, (supportOf.get(row.cells.length) ?? 0) + weight);
  const [best] = [...supportOf].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  if (!best) return undefined;
  const [width, support] = best;
  const valueExcess = new Array<number>(width).fill(0);
  for (const { row, weight } of weighed) {
    if (row.cells.length !== width) continue;
    row.kinds.forEach(
      (kind, column) => (valueExcess[column] += isValue(kind) ? weight : kind === "text" ? -weight : 0),
    );
  }
  const valueColumns = valueExcess.flatMap((excess, column) => (excess > 0 ? [column] : []));
  const valueWidth = valueExcess.findLastIndex((excess) => excess > 0) + 1;
  return valueWidth > 0 ? { width, valueColumns, valueWidth, support } : undefined;
}

/** Whether a row is certainly one of data. */
export function matchesShape(row: Row, { valueColumns, valueWidth }: Shape): boolean {
  if (row.role !== "cells" || row.cells.length < valueWidth) return false;
  const kinds = valueColumns.map((column) => row.kinds[column]);
  return kinds.some(isValue) && !kinds.includes("text");
}

/** Whether a row could be one of data with something wrong in it. */
export function resemblesData(row: Row, { width, valueColumns }: Shape): boolean {
  if (row.role !== "cells" || isSetting(row)) return false;
  if (width > 1 && row.cells.length === 1 && /^\W*\w*[a-z]{5}/i.test(row.cells[0])) return false;
  const present = valueColumns.filter((column) => column < row.cells.length);
  const texts = present.filter((column) => row.kinds[column] === "text");
  const words = texts.filter((column) => !looksMistyped(row.cells[column])).length;
  const values = present.filter((column) => isValue(row.kinds[column])).length;
  if (words === 0) return texts.length + values > 0 || present.some((column) => row.cells[column] !== "");
  return values > 0 && (row.cells.length === width || values > words);
}

/** How many cells a row has, not counting empty ones at its end. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}
