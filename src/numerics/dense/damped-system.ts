// The damped step from the triangular factor alone: each λ folds a diagonal into it (Moré 1978).
import { cholesky } from "../cholesky";
import { type DampedSolution, type DampedSystem, TIE_BREAK } from "../linearization";
import { Matrix } from "../matrix";
import type { PivotedQr } from "../pivoted-qr";
import { backSubstitute, foldRows, solveUpperTransposed } from "../triangular";
import { norm, sumOfSquares } from "../vector";

export class DenseDampedSystem implements DampedSystem {
  readonly isExact: boolean;
  readonly predictedReduction: number;
  readonly leastDamping: number;
  /** [R c] for the scaled steps Dδ, in pivot order. */
  private readonly rFactor: Matrix;
  private readonly size: number;

  constructor(
    private readonly qr: PivotedQr,
    private readonly scales: Float64Array,
    curvature?: Matrix,
  ) {
    const { order, lengths, upper, rank } = qr;
    const size = (this.size = order.length);
    const rFactor = (this.rFactor = new Matrix(size + 1, size + 1));
    for (let k = 0; k <= size; k++) {
      const factor = k < size ? lengths[k] / scales[order[k]] : 1;
      for (let i = 0; i < rank && i <= k; i++)
        rFactor.data[k * (size + 1) + i] = factor * upper.data[k * upper.rows + i];
    }
    // JᵀJ + S = Rᵀ(I + R⁻ᵀSR⁻¹)R = (UR)ᵀ(UR), which never squares the condition number.
    const factor = curvature && cholesky(qr.whitenSymmetric(curvature).shifted(1));
    this.isExact = factor !== undefined;
    for (let k = 0; factor && k <= size; k++) {
      const column = rFactor.column(k).subarray(0, rank);
      column.set(k < size ? factor.apply(column) : solveUpperTransposed(factor, column));
    }
    this.predictedReduction = sumOfSquares(rFactor.data, size * (size + 1), rank);
    let smallest = 1;
    for (let k = 0; k < rank; k++) smallest = Math.min(smallest, Math.abs(rFactor.get(k, k)));
    this.leastDamping = rank < size ? Math.max((TIE_BREAK * smallest) ** 2, 1e-300) : 0;
  }

  reductionOf(step: Float64Array): number {
    const { order, rank } = this.qr;
    const { size, scales } = this;
    const { data } = this.rFactor;
    let reduction = 0;
    for (let i = 0; i < rank; i++) {
      let change = 0;
      for (let k = i; k < size; k++) change += data[k * (size + 1) + i] * (step[order[k]] * scales[order[k]]);
      reduction -= change * (2 * data[size * (size + 1) + i] + change);
    }
    return reduction;
  }

  solve(lambda: number): DampedSolution {
    const { size, scales, qr } = this;
    const factor = lambda > 0 ? this.withDamping(Math.sqrt(lambda)) : this.rFactor;
    const solution = backSubstitute(factor, factor.data.slice(size * (size + 1), -1));
    return {
      length: norm(solution),
      derivativeNorm: () => norm(solveUpperTransposed(factor, solution)),
      step(times) {
        const step = new Float64Array(qr.size);
        qr.order.forEach((slot, k) => (step[slot] = (-times * solution[k]) / scales[slot]));
        return step;
      },
    };
  }

  private withDamping(weight: number): Matrix {
    const { size } = this;
    const data = new Float64Array(size * (size + 1));
    for (let k = 0; k < size; k++) data[k * size + k] = weight;
    const damped = this.rFactor.copy();
    foldRows(damped, { data, stride: size, rows: size, triangular: true });
    return damped;
  }
}
