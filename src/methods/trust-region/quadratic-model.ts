// The subproblem min ‖Rδ + c‖ subject to ‖Dδ‖ ≤ radius (Moré 1978). Its solution is δ(λ) = −(RᵀR + λD²)⁻¹Rᵀc, and
// 1/‖Dδ(λ)‖ is concave and nearly linear in λ, so Newton's iteration from λ = 0 rises to the root unguarded.
import { cholesky } from "../../linalg/cholesky";
import { Matrix } from "../../linalg/matrix";
import type { PivotedQr } from "../../linalg/pivoted-qr";
import { foldRows, solveUpper, solveUpperTransposed } from "../../linalg/triangular";
import { norm, sumOfSquares, zeros } from "../../linalg/vector";

const RADIUS_TOLERANCE = 1.1;
const MAX_REFINEMENTS = 12;
/** Where rank is lacking, so slight a damping picks the shortest of the equally good steps. */
const TIE_BREAK = 1e-5;

export interface DampedStep {
  readonly step: Float64Array;
  readonly lambda: number;
}

export class QuadraticModel {
  /** The fall in cost that an unrestricted step promises. */
  readonly fullGain: number;
  /** Whether it has the exact Hessian, and not just JᵀJ. */
  readonly isExact: boolean;
  /** [R c] for the scaled steps Dδ, in pivot order. */
  private readonly triangle: Matrix;
  private readonly size: number;

  /** `curvature` is used if the Hessian is positive definite with it. */
  constructor(
    readonly qr: PivotedQr,
    private readonly scales: Float64Array,
    curvature?: Matrix,
  ) {
    const { order, lengths, upper, rank } = qr;
    const size = (this.size = order.length);
    const triangle = (this.triangle = new Matrix(size + 1, size + 1));
    for (let k = 0; k <= size; k++) {
      const factor = k < size ? lengths[k] / scales[order[k]] : 1;
      for (let i = 0; i < rank && i <= k; i++)
        triangle.data[k * (size + 1) + i] = factor * upper.data[k * upper.rows + i];
    }
    // JᵀJ + S = Rᵀ(I + R⁻ᵀSR⁻¹)R = (UR)ᵀ(UR), which never squares the condition number.
    const factor = curvature && cholesky(qr.whitenSymmetric(curvature).shifted(1));
    this.isExact = factor !== undefined;
    for (let k = 0; factor && k <= size; k++) {
      const column = triangle.column(k).subarray(0, rank);
      column.set(k < size ? factor.apply(column) : solveUpperTransposed(factor, column));
    }
    this.fullGain = sumOfSquares(triangle.data, size * (size + 1), rank);
  }

  /** The fall in cost that the model predicts for a step of its parameters. */
  gainOf(step: Float64Array): number {
    const { order, rank } = this.qr;
    const scaled = new Float64Array(this.size);
    for (let k = 0; k < this.size; k++) scaled[k] = step[order[k]] * this.scales[order[k]];
    const change = this.triangle.apply(scaled);
    let gain = 0;
    for (let i = 0; i < rank; i++) gain -= change[i] * (2 * this.triangle.get(i, this.size) + change[i]);
    return gain;
  }

  stepWithin(radius: number): DampedStep {
    const { order, rank } = this.qr;
    const least = rank < this.size ? this.tieBreak() : 0;
    let lambda = least;
    for (let refinement = 0; ; refinement++) {
      const damped = lambda > 0 ? this.damped(Math.sqrt(lambda)) : this.triangle;
      const start = this.size * (this.size + 1);
      const solution = solveUpper(damped, damped.data.slice(start, start + this.size));
      const length = norm(solution);
      if (length > RADIUS_TOLERANCE * radius && refinement < MAX_REFINEMENTS) {
        lambda += (length / radius - 1) * (length / norm(solveUpperTransposed(damped, solution))) ** 2;
        continue;
      }
      const shrink = length > RADIUS_TOLERANCE * radius ? radius / length : 1;
      const step = new Float64Array(this.qr.size);
      for (let k = 0; k < this.size; k++) step[order[k]] = (-shrink * solution[k]) / this.scales[order[k]];
      return { step, lambda: lambda === least ? 0 : lambda };
    }
  }

  private tieBreak(): number {
    let smallest = 1;
    for (let k = 0; k < this.qr.rank; k++) smallest = Math.min(smallest, Math.abs(this.triangle.get(k, k)));
    return Math.max((TIE_BREAK * smallest) ** 2, 1e-300);
  }

  private damped(weight: number): Matrix {
    const { size } = this;
    const rows = zeros(size * (size + 1));
    for (let k = 0; k < size; k++) rows[k * size + k] = weight;
    const damped = this.triangle.copy();
    foldRows(damped, { data: rows, stride: size, rows: size, triangular: true });
    return damped;
  }
}
