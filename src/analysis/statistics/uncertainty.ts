// Standard errors from the linear model at the minimum: the covariance is s²(JᵀJ)⁻¹ on what the data determine.
import { PivotedQr } from "../../linalg/pivoted-qr";
import { addScaled, dot, indices, isSameList, norm, unitVector, zeros } from "../../linalg/vector";
import { gradientOf } from "../../methods/convergence";
import type { Station } from "../../methods/trust-region/station";
import { LOSSES } from "../../model/losses";
import { hasKnownSigmas } from "../../model/model";
import type { Objective } from "../../model/objective";
import { effectiveParameters } from "../../solve/regularization";
import type { Outcome } from "../../solve/run";
import { actsLinearly } from "../../solve/verdict/no-effect";
import { redundantGroups } from "../../solve/verdict/examine";
import { NORMAL_REACH, studentReach } from "./distributions";

/** A gradient whose terms cancel to this along every null direction belongs to a quantity that the data determine. */
const ESTIMABLE = 1e-6;
/** A row to which a loss leaves less than this of its weight is as good as left out. */
const HEEDED = 0.05;

/** The variance that makes s²(JᵀJ)⁻¹ the covariance of a robust estimate (Huber 1981, section 7.6). */
function robustVariance(
  plain: Objective,
  x: Float64Array,
  scales: readonly number[],
  rank: number,
): { variance: number; meanSlope: number; heeded: number } {
  const sums = { squares: 0, slopes: 0, squaredSlopes: 0, heeded: 0 };
  plain.terms.forEach((term, k) => {
    const loss = term.block?.loss;
    const influence = (r: number): number => r * (loss ? LOSSES[loss.name].weight((r / scales[k]) ** 2) : 1);
    const h = 1e-6 * scales[k];
    for (const r of plain.withTerms([term]).residuals(x)) {
      const slope = loss ? (influence(r + h) - influence(r - h)) / (2 * h) : 1;
      sums.squares += influence(r) ** 2;
      sums.heeded += Number(Math.abs(influence(r)) >= HEEDED * Math.abs(r));
      sums.slopes += slope;
      sums.squaredSlopes += slope ** 2;
    }
  });
  const { count } = plain;
  const meanSlope = sums.slopes / count;
  const correction = 1 + (rank / count) * (sums.squaredSlopes / count / meanSlope ** 2 - 1);
  return {
    heeded: sums.heeded / count,
    variance:
      meanSlope > 0 && sums.heeded > rank
        ? (correction / meanSlope) ** 2 * (sums.squares / (count - rank))
        : NaN,
    meanSlope,
  };
}

export class Uncertainty {
  readonly rss: number;
  /** The rank of the residuals' Jacobian, and the residuals less that. */
  readonly rank: number;
  readonly dof: number;
  readonly isKnownSigma: boolean;
  /** The variance of a weighted residual; NaN where nothing tells it. */
  readonly variance: number;
  /** How much the objective rises at one standard error. A loss flattens it. */
  readonly objectiveVariance: number;
  /** Half the width of a 95% interval, in standard errors. */
  readonly reach: number;
  /** Sets of parameters that act only together. */
  readonly redundant: number[][];
  /** Parameters whose derivative vanishes on every row, and those that a bound holds back. */
  readonly flat: number[];
  readonly pressed: number[];
  /** A bound on the length of the rounding error in the residuals. */
  readonly roundoff: number;
  /** Under a loss, the share of the rows that still pull on the fit. */
  readonly heeded: number;
  readonly qr: PivotedQr;
  /** `whitenParameter` for each slot. */
  private readonly whitened: readonly Float64Array[];
  private readonly nullDirections: Float64Array[];

  constructor({ course, variant, x }: Outcome, station: Station) {
    const { formulation, model, box } = course;
    const { alpha = 0, scales } = variant;
    const plain = formulation.plain().unmetered();
    const bare = alpha > 0 || scales ? plain.linearize(x) : station;
    const all = indices(x.length);
    const factorOf = ({ triangle }: typeof bare, slots: number[]): PivotedQr =>
      triangle === station.triangle && isSameList(slots, station.free)
        ? station.qr
        : new PivotedQr(triangle, slots);
    this.rss = bare.cost;
    this.rank = factorOf(bare, all).rank;
    this.dof = plain.count - this.rank;

    // A penalty acts as prior knowledge, and so narrows the errors (Wahba 1983).
    const informed =
      alpha > 0 ? (scales ? formulation.objective({ alpha }).unmetered().linearize(x) : station) : bare;
    const terrain = course.terrainOf(variant);
    this.roundoff = terrain.objective.roundoff(x);
    const pulls = gradientOf(station.triangle);
    const slightPull = 1e-8 * Math.sqrt(station.cost) + this.roundoff;
    // A parameter that merely touches its bound is decided by the data, or not at all.
    this.pressed = all.filter(
      (slot) =>
        box.sideOf(slot, x[slot]) && !(Math.abs(pulls[slot]) < slightPull * station.columnNorms[slot]),
    );
    const inside = all.filter((slot) => !this.pressed.includes(slot));
    this.flat = inside.filter(
      (slot) =>
        informed.triangle.columnNorm(slot) === 0 ||
        (!scales && !box.sideOf(slot, x[slot]) && !actsLinearly(terrain, station, slot, this.roundoff)),
    );
    this.qr = factorOf(
      informed,
      inside.filter((slot) => !this.flat.includes(slot)),
    );
    this.whitened = all.map((slot) => this.qr.whitenParameter(slot));
    this.redundant = redundantGroups(this.qr);
    this.nullDirections = this.qr
      .nullDirections()
      .map((direction, k) => direction.map((part, slot) => (this.redundant[k].includes(slot) ? part : 0)));

    const freedom = alpha > 0 ? plain.count - effectiveParameters(this.qr, bare.triangle) : this.dof;
    this.isKnownSigma = hasKnownSigmas(model) && !scales;
    const robust = scales && robustVariance(plain, x, scales, plain.count - freedom);
    this.heeded = robust?.heeded ?? 1;
    this.variance = this.isKnownSigma ? 1 : freedom >= 0.5 ? (robust?.variance ?? this.rss / freedom) : NaN;
    this.objectiveVariance = this.variance * (robust?.meanSlope ?? 1);
    this.reach = this.isKnownSigma ? NORMAL_REACH : freedom >= 0.5 ? studentReach(freedom) : NaN;
  }

  /** A vector whose dot products are covariances, for the quantity with this gradient; undefined if it is not estimable. */
  private errorVector(gradient: Float64Array, whitened = this.qr.whiten(gradient)): Float64Array | undefined {
    const isBlind = (direction: Float64Array): boolean =>
      Math.abs(dot(gradient, direction)) <=
      ESTIMABLE * direction.reduce((sum, part, slot) => sum + Math.abs(part * gradient[slot]), 0);
    if (
      Number.isNaN(this.variance) ||
      this.flat.some((slot) => gradient[slot] !== 0) ||
      !this.nullDirections.every(isBlind)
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
