// The functions that `curve` statements declare.
import { type CurveFunction, curveFunction } from "../../kernel/external/curve";
import type { Diagnostic } from "../../language/diagnostic";
import type { Resolution } from "../../language/resolution";
import type { CurveStatement, DataStatement } from "../../language/syntax";
import { keywordSpan } from "../../language/tree";
import { counted, quote } from "../../language/wording";
import { splineThrough } from "../../numerics/spline";
import { indices, pick } from "../../numerics/vector";
import { formatNumber } from "../../result/format";
import { fail } from "./fault";
import type { FitScope } from "./scope";
import { completeRows, tableOfColumn } from "./side-tables";

export function buildCurve(
  curve: CurveStatement,
  bindings: Resolution["bindings"],
  scopeOf: (data: DataStatement) => FitScope,
  warnings: Diagnostic[],
): CurveFunction {
  const data = tableOfColumn(bindings, curve.columns[0]) as DataStatement;
  const scope = scopeOf(data);
  const [x, y] = curve.columns.map((name) => scope.find(name));
  const rows = completeRows(curve, data, scope.table, { numbers: [x, y], labels: [] }, warnings);
  if (rows.length < 2)
    fail(
      "data-format",
      keywordSpan(curve),
      `A curve needs two points or more, but the table has ${counted(rows.length, "point")}.`,
    );
  rows.sort((a, b) => x.values[a] - x.values[b]);
  const repeat = indices(rows.length - 1).find((k) => x.values[rows[k]] === x.values[rows[k + 1]]);
  if (repeat !== undefined) {
    const [first, second] = [rows[repeat], rows[repeat + 1]];
    const message = `Rows ${first + 1} and ${second + 1} both have ${quote(x.name)} = ${formatNumber(x.values[first])}, but a curve has one value there.`;
    fail("data-format", curve.columns[0].span, message, {
      hint: "Give the curve a table of its own, with one row for each point.",
    });
  }
  return curveFunction(
    curve.name.text,
    splineThrough(pick(x.values, rows), pick(y.values, rows), curve.linear !== undefined),
  );
}
