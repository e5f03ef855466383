import type { DampedSolution, DampedSystem } from "../linearization";
import { addScaled, dot, entrywise, maxNorm, norm, pick, sumOfSquares } from "../vector";
import type { Symbolic } from "./symbolic";
import type { SparseTriangle } from "./triangle";

/** A factor on unit columns, and the way to factor it again with damping. */
export interface DampableFactor {
  readonly triangle: SparseTriangle;
  readonly isExact: boolean;
  /** For each position, the reciprocal of its column's length; 0 for a column that is left out. */
  readonly factors: Float64Array;
  /** The least weight, on unit columns, that settles a tie between steps; 0 where the rank is full. */
  readonly leastWeight: number;
  withDamping(weights: Float64Array): SparseTriangle;
}

export class SparseDampedSystem implements DampedSystem {
  readonly isExact: boolean;
  readonly predictedReduction: number;
  readonly leastDamping: number;
  /** D on unit columns, by position. */
  private readonly weights: Float64Array;

  constructor(
    private readonly factor: DampableFactor,
    scales: Float64Array,
  ) {
    const { triangle, factors, leastWeight } = factor;
    const { order } = triangle.symbolic;
    this.isExact = factor.isExact;
    this.predictedReduction = sumOfSquares(triangle.rhs);
    this.weights = entrywise(factors, pick(scales, order));
    this.leastDamping = leastWeight && (leastWeight / Math.max(1, maxNorm(this.weights))) ** 2;
  }

  reductionOf(step: Float64Array): number {
    const { triangle, factors } = this.factor;
    const { order } = triangle.symbolic;
    const change = triangle.apply(factors.map((own, k) => own && step[order[k]] / own));
    return -dot(change, addScaled(change, 2, triangle.rhs));
  }

  solve(lambda: number): DampedSolution {
    const { factor, weights } = this;
    const root = Math.sqrt(lambda);
    const triangle =
      lambda > 0 ? factor.withDamping(weights.map((weight) => root * weight)) : factor.triangle;
    const solution = triangle.solve(triangle.rhs);
    const scaled = entrywise(solution, weights);
    return {
      length: norm(scaled),
      derivativeNorm: () => norm(triangle.solveTransposed(entrywise(scaled, weights))),
      step: (times) => toParameters(triangle.symbolic, solution, factor.factors, -times),
    };
  }
}

/** Turns coefficients of the unit columns, by position, into a change of the parameters. */
export function toParameters(
  { order }: Symbolic,
  coefficients: Float64Array,
  factors: Float64Array,
  times: number,
): Float64Array {
  const change = new Float64Array(order.length);
  for (let k = 0; k < order.length; k++) change[order[k]] = times * coefficients[k] * factors[k];
  return change;
}
