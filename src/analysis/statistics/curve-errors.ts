import type { NodeId } from "../../graph/node";
import type { Compiler } from "../../kernel/compiler";
import { gradientsOn } from "../../kernel/entries";
import type { Rows } from "../../kernel/kernel";
import type { Uncertainty } from "./uncertainty";

/** The standard error of a formula on each row, by the delta method. */
export function curveErrors(
  compiler: Compiler,
  formula: NodeId,
  rows: Rows,
  x: Float64Array,
  uncertainty: Uncertainty,
): Float64Array {
  return Float64Array.from(gradientsOn(compiler, formula, rows, x), (gradient) =>
    gradient.values.every((value) => value === 0) ? 0 : uncertainty.stderr(gradient),
  );
}
