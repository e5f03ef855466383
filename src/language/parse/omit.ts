import type { RowRange } from "../syntax";
import type { Cursor } from "./cursor";

function readRow(cursor: Cursor): number | undefined {
  const { kind, text } = cursor.current;
  if (kind === "number" && /^\d+$/.test(text) && Number(text) > 0) return Number(cursor.take().text);
  cursor.expected("the number of a row", { hint: "Rows are counted from 1, as in omit 7, 12..15." });
  return undefined;
}

/** The value of an `omit` clause; undefined once an error is reported. */
export function readRows(cursor: Cursor): RowRange[] | undefined {
  const ranges: RowRange[] = [];
  do {
    const { start } = cursor.current.span;
    const first = readRow(cursor);
    const last = first !== undefined && cursor.accept("..") ? readRow(cursor) : first;
    if (first === undefined || last === undefined) return undefined;
    const span = cursor.spanFrom(start);
    if (last < first)
      cursor.report(span, "This range holds no row.", { hint: "Put the lower number first." });
    ranges.push({ first, last, span });
  } while (cursor.accept(","));
  return ranges;
}
