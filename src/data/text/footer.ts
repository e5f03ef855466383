import { isValue, looksMistyped } from "../cell-kind";
import type { Row } from "./records";
import { type Shape, filledWidth, matchesShape, resemblesData } from "./shape";

const SUMMARY_LABEL =
  /^(grand |sub)?(totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average|avg|mittelwert|moyenne|median|std\.? ?(dev)?|sd|sem|min(imum)?|max(imum)?|count|итого|合計|合计)\s?[:=.]?$/i;

export function isSummaryLabel(label: string): boolean {
  return SUMMARY_LABEL.test(label);
}

function labelOf(row: Row): string | undefined {
  const label = row.cells.find((cell) => cell !== "");
  return row.role === "cells" && label !== undefined && SUMMARY_LABEL.test(label) ? label : undefined;
}

/** A last row of data with a typo in it is no footer: it keeps its place, and gives an error. */
function opensFooter(row: Row, afterGap: boolean, shape: Shape, margin: number): boolean {
  if (row.role !== "cells" || matchesShape(row, shape)) return false;
  const first = row.cells.findIndex((cell) => cell !== "");
  const opensWithWord = row.kinds[first] === "text" && !looksMistyped(row.cells[first]);
  if (
    first < margin &&
    opensWithWord &&
    row.kinds.some((kind, column) => kind === "text" && shape.valueColumns.includes(column))
  )
    return true;
  if (resemblesData(row, shape))
    return afterGap && opensWithWord && shape.valueColumns.includes(first) && !/\d/.test(row.cells[first]);
  if (row.kinds.every((kind) => kind === "missing") || isValue(row.kinds[first])) return false;
  const isAsWideAsData =
    shape.width > 1 && filledWidth(row.cells) === shape.width && !row.cells[first].endsWith(":");
  return afterGap || !isAsWideAsData;
}

/** Where the footer starts among the last rows of a file; their count if there is none. */
export function findFooter(tail: readonly Row[], shape: Shape): number {
  const lastSure = tail.findLastIndex((row) => matchesShape(row, shape) && labelOf(row) === undefined);
  // A group may be called "max" too, but then the label recurs, or no row is without such a label.
  if (lastSure < 0 && tail.every((row) => row.role !== "cells" || labelOf(row) !== undefined))
    return tail.length;
  // Where rows are indented by empty cells, a line that starts further left is not one of them.
  const margin = Math.min(
    shape.valueColumns[0],
    ...tail
      .slice(0, lastSure + 1)
      .filter((row) => matchesShape(row, shape))
      .map(({ cells }) => cells.findIndex(Boolean)),
  );
  const labels = tail.map(labelOf);
  const isGroup = (label: string): boolean => labels.indexOf(label) < labels.lastIndexOf(label);
  const start = tail.findIndex((row, index) => {
    if (index <= lastSure || index === 0) return false;
    const label = labelOf(row);
    return label === undefined
      ? opensFooter(row, tail[index - 1].role !== "cells", shape, margin)
      : !isGroup(label);
  });
  return start < 0 ? tail.length : start;
}
