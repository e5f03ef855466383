import { OPERATIONS } from "../graph/operations";
import type { Arithmetic } from "../graph/point-evaluator";
import { callerOf } from "./compiled";

/** The arithmetic of the kernels, for a `PointEvaluator`. */
export const DOUBLES: Arithmetic<number> = {
  from: (value) => value,
  toNumber: (value) => value,
  apply: (op, a, b = 0, c = 0) => OPERATIONS[op](a, b, c),
  call: (external, inputs) => callerOf(external.fn).atPoint(external, inputs),
};
