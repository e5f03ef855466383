import { type ColumnSummary, figure } from "../result/result";
import type { Column } from "./table";

export function summarizeColumn(column: Column): ColumnSummary {
  const { name, unit, type } = column;
  const naming = { name, ...(unit === undefined ? {} : { unit }), type };
  if (type === "text") return { ...naming, count: column.count, min: null, max: null };
  const { values } = column;
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < values.length; row++) {
    if (values[row] < min) min = values[row];
    if (values[row] > max) max = values[row];
  }
  return { ...naming, count: column.count, min: figure(min), max: figure(max) };
}
