// The problem as the papers' methods see it in ordinary floating point.
import { Matrix } from "../../numerics/matrix";
import { Pseudoinverse } from "../../numerics/pseudoinverse";
import { EPSILON, addScaled, allFinite, norm } from "../../numerics/vector";
import { DOUBLES } from "../../kernel/doubles";
import type { Objective } from "../../model/objective";
import { type Algebra, type DoubleSystem, NotFinite } from "./system";

export const DOUBLE_ALGEBRA: Algebra<number, Float64Array, Matrix> = {
  scalars: DOUBLES,
  epsilon: EPSILON,
  vector: (entries) => Float64Array.from(entries),
  entries: (v) => Array.from(v),
  addScaled,
  scale: (factor, v) => v.map((value) => factor * value),
  norm: (v) => norm(v),
  matrix: (columns) => Matrix.from(columns[0]?.length ?? 0, columns.length, (i, j) => columns[j][i]),
  apply: (a, v) => a.apply(v),
  applyTransposed: (a, v) => a.applyTransposed(v),
  factor: (a, shift) => new Pseudoinverse(a, shift),
};

/** A value is kept for as long as the method holds on to its point. */
export function remembered<Point extends object, Value>(compute: (x: Point) => Value): (x: Point) => Value {
  const known = new WeakMap<Point, Value>();
  return (x) => {
    const value = known.get(x) ?? compute(x);
    known.set(x, value);
    return value;
  };
}

function finite<Value extends Float64Array | Matrix>(x: Float64Array, value: Value): Value {
  if (!allFinite(value instanceof Matrix ? value.data : value)) throw new NotFinite(x);
  return value;
}

export interface Sums {
  /** F alone. */
  readonly plain: Objective;
  /** What the run minimises. */
  readonly whole: Objective;
  penalty(): Objective;
}

export function doubleSystem({ plain, whole, penalty }: Sums, start: Float64Array): DoubleSystem {
  let penalties: Objective | undefined;
  return {
    algebra: DOUBLE_ALGEBRA,
    start,
    residuals: remembered((x) => finite(x, plain.residuals(x))),
    jacobian: remembered((x) => finite(x, plain.jacobian(x))),
    curvature: (x) => finite(x, plain.denseCurvature(x)),
    roundoff: (x) => whole.roundoff(x),
    objective(x) {
      const cost = whole.cost(x);
      return Number.isNaN(cost) ? Infinity : cost;
    },
    penalty(x) {
      penalties ??= penalty().uncounted();
      return { values: finite(x, penalties.residuals(x)), jacobian: finite(x, penalties.jacobian(x)) };
    },
  };
}
