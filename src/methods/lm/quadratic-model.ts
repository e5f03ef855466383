// The subproblem min ‖Rδ + c‖ subject to ‖Dδ‖ ≤ radius (Moré 1978). Its solution is δ(λ) = −(RᵀR + λD²)⁻¹Rᵀc, and
// 1/‖Dδ(λ)‖ is concave and nearly linear in λ, so Newton's iteration from λ = 0 rises to the root unguarded.
import { cholesky } from "../../numerics/cholesky";
import { Matrix, type RowStrip } from "../../numerics/matrix";
import type { PivotedQr } from "../../numerics/pivoted-qr";
import { backSubstitute, foldRows, forwardSubstitute, solveUpperTransposed } from "../../numerics/triangular";
import { copyRange, norm, sumOfSquares } from "../../numerics/vector";

const RADIUS_TOLERANCE = 1.1;
const MAX_REFINEMENTS = 12;
/** Where rank is lacking, so slight a damping picks the shortest of the equally good steps. */
const TIE_BREAK = 1e-5;

export interface DampedStep {
  readonly step: Float64Array;
  readonly lambda: number;
}

/** Room for working out a step, which holds nothing between two of them. */
class Scratch {
  readonly damped: Matrix;
  readonly damping: RowStrip;
  readonly solution: Float64Array;
  readonly slope: Float64Array;

  constructor(readonly size: number) {
    this.damped = new Matrix(size + 1, size + 1);
    this.damping = { data: new Float64Array(size * (size + 1)), stride: size, rows: size, triangular: true };
    this.solution = new Float64Array(size);
    this.slope = new Float64Array(size);
  }
}

/** A larger one is not worth its memory once the run is over. */
const MOST_KEPT = 100;
let kept: Scratch | undefined;

function scratchFor(size: number): Scratch {
  if (size > MOST_KEPT) return new Scratch(size);
  return kept?.size === size ? kept : (kept = new Scratch(size));
}

export class QuadraticModel {
  /** The reduction in cost that it predicts for an unrestricted step. */
  readonly predictedReduction: number;
  /** Whether it has the exact Hessian, and not just JᵀJ. */
  readonly isExact: boolean;
  /** [R c] for the scaled steps Dδ, in pivot order. */
  private readonly rFactor: Matrix;
  private readonly size: number;

  /** `curvature` is used if the Hessian is positive definite with it. */
  constructor(
    readonly qr: PivotedQr,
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
  }

  /** The fall in cost that the model predicts for a step of its parameters. */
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

  stepWithin(radius: number): DampedStep {
    const { order, rank } = this.qr;
    const least = rank < this.size ? this.tieBreak() : 0;
    const scratch = scratchFor(this.size);
    const { solution, slope } = scratch;
    let lambda = least;
    for (let refinement = 0; ; refinement++) {
      const damped = lambda > 0 ? this.damped(Math.sqrt(lambda), scratch) : this.rFactor;
      copyRange(damped.data, this.size * (this.size + 1), this.size, solution, 0);
      const length = norm(backSubstitute(damped, solution));
      if (length > RADIUS_TOLERANCE * radius && refinement < MAX_REFINEMENTS) {
        slope.set(solution);
        lambda += (length / radius - 1) * (length / norm(forwardSubstitute(damped, slope))) ** 2;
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
    for (let k = 0; k < this.qr.rank; k++) smallest = Math.min(smallest, Math.abs(this.rFactor.get(k, k)));
    return Math.max((TIE_BREAK * smallest) ** 2, 1e-300);
  }

  private damped(weight: number, { damped, damping }: Scratch): Matrix {
    const { size } = this;
    damping.data.fill(0);
    for (let k = 0; k < size; k++) damping.data[k * size + k] = weight;
    damped.data.set(this.rFactor.data);
    foldRows(damped, damping);
    return damped;
  }
}
