// Standard errors from the linear model at the minimum: the covariance is s²(JᵀJ)⁻¹ on what the data determine.
import { gradientFromFactor } from "../../methods/convergence";
import type { LinearizedPoint } from "../../methods/linearized-point";
import { LEAST_FREEDOM, dispersionOf } from "../../model/errors/dispersion";
import type { Dispersion } from "../../model/errors/error-model";
import { NORMAL_CRITICAL, studentCritical } from "../../numerics/distributions";
import { effectiveParameters } from "../../numerics/hat-matrix";
import { PivotedQr } from "../../numerics/pivoted-qr";
import { addScaled, dot, indices, isSameList, norm, unitVector, zeros } from "../../numerics/vector";
import { actsLinearly } from "../../optimality/no-effect";
import { dependentSets } from "../../optimality/verdict";
import type { Solution } from "../../run/solution";

/** A gradient whose terms cancel to this along every null direction belongs to a quantity that the data determine. */
const ESTIMABLE = 1e-6;
/** A bound is active if the gradient presses on it by more than this cosine, beyond round-off. */
const ACTIVE_COSINE = 1e-8;

export class Uncertainty {
  readonly rss: number;
  /** The rank of the residuals' Jacobian, and the residuals less that. */
  readonly rank: number;
  readonly dof: number;
  /** The degrees of freedom of the estimated variance, which a penalty raises above `dof`. */
  readonly freedom: number;
  readonly dispersion: Dispersion;
  /** Half the width of a 95% interval, in standard errors. */
  readonly criticalValue: number;
  /** Sets of parameters that act only together. */
  readonly redundant: number[][];
  /** Parameters whose derivative vanishes on every row, and those that a bound holds back. */
  readonly flat: number[];
  readonly onActiveBound: number[];
  /** A bound on the length of the rounding error in the residuals. */
  readonly roundoff: number;

  readonly qr: PivotedQr;
  /** `whitenParameter` for each slot. */
  private readonly whitened: readonly Float64Array[];
  private readonly nullDirections: Float64Array[];

  constructor(solution: Solution, linearized: LinearizedPoint) {
    const { formulation, model, box, problem, plain, variant, isPenalized, isPlain, x } = solution;
    const { alpha, scales } = variant;
    const bare = isPlain ? linearized : plain.linearize(x);
    const all = indices(x.length);
    const factorOf = ({ rFactor }: typeof bare, slots: number[]): PivotedQr =>
      rFactor === linearized.rFactor && isSameList(slots, linearized.free)
        ? linearized.qr
        : new PivotedQr(rFactor, slots);
    this.rss = bare.cost;
    this.rank = factorOf(bare, all).rank;
    this.dof = plain.count - this.rank;

    // A penalty acts as prior knowledge, and so narrows the errors (Wahba 1983).
    const withPrior = isPenalized
      ? scales
        ? formulation.objective({ alpha }).uncounted().linearize(x)
        : linearized
      : bare;
    this.roundoff = problem.objective.roundoff(x);
    const gradient = gradientFromFactor(linearized.rFactor);
    const slightGradient = ACTIVE_COSINE * Math.sqrt(linearized.cost) + this.roundoff;
    // A parameter that merely touches its bound is decided by the data, or not at all.
    this.onActiveBound = all.filter(
      (slot) =>
        box.sideOf(slot, x[slot]) &&
        !(Math.abs(gradient[slot]) < slightGradient * linearized.columnNorms[slot]),
    );
    const inside = all.filter((slot) => !this.onActiveBound.includes(slot));
    this.flat = inside.filter(
      (slot) =>
        withPrior.rFactor.columnNorm(slot) === 0 ||
        (!scales && !box.sideOf(slot, x[slot]) && !actsLinearly(problem, linearized, slot, this.roundoff)),
    );
    this.qr = factorOf(
      withPrior,
      inside.filter((slot) => !this.flat.includes(slot)),
    );
    this.whitened = all.map((slot) => this.qr.whitenParameter(slot));
    this.redundant = dependentSets(this.qr);
    this.nullDirections = this.qr
      .nullDirections()
      .map((direction, k) => direction.map((part, slot) => (this.redundant[k].includes(slot) ? part : 0)));

    const { rss, dof } = this;
    const freedom = isPenalized ? plain.count - effectiveParameters(this.qr, bare.rFactor) : dof;
    this.freedom = freedom;
    this.dispersion = dispersionOf(model, { objective: plain, x, rss, dof, freedom, scales });
    this.criticalValue = this.dispersion.isKnown
      ? NORMAL_CRITICAL
      : freedom >= LEAST_FREEDOM
        ? studentCritical(freedom)
        : NaN;
  }

  /** The variance of a weighted residual; NaN where nothing determines it. */
  get variance(): number {
    return this.dispersion.variance;
  }

  /** A vector whose dot products are covariances, for the quantity with this gradient; undefined if it is not estimable. */
  private errorVector(gradient: Float64Array, whitened = this.qr.whiten(gradient)): Float64Array | undefined {
    const isOrthogonal = (direction: Float64Array): boolean =>
      Math.abs(dot(gradient, direction)) <=
      ESTIMABLE * direction.reduce((sum, part, slot) => sum + Math.abs(part * gradient[slot]), 0);
    if (
      Number.isNaN(this.variance) ||
      this.flat.some((slot) => gradient[slot] !== 0) ||
      !this.nullDirections.every(isOrthogonal)
    )
      return undefined;
    return norm(whitened) > 0
      ? addScaled(zeros(whitened.length), Math.sqrt(this.variance), whitened)
      : undefined;
  }

  errorVectorOf(slot: number): Float64Array | undefined {
    return this.errorVector(unitVector(this.qr.size, slot), this.whitened[slot]);
  }

  /** How far round-off in the residuals may have moved a parameter. */
  roundingError(slot: number): number {
    return (norm(this.whitened[slot]) * this.roundoff) / Math.sqrt(this.rank + this.dof);
  }

  stderr(gradient: Float64Array): number {
    const vector = this.errorVector(gradient);
    return vector ? norm(vector) : NaN;
  }
}
