// Standard errors from the linear model at the minimum: the covariance is s²(JᵀJ)⁻¹ on what the data determine.
import { PivotedQr } from "../../linalg/pivoted-qr";
import { dot, indices, norm } from "../../linalg/vector";
import type { Station } from "../../methods/trust-region/station";
import { LOSSES } from "../../model/losses";
import { hasKnownSigmas } from "../../model/model";
import type { Objective } from "../../model/objective";
import { effectiveParameters } from "../../solve/regularization";
import type { Outcome } from "../../solve/run";
import { redundantGroups } from "../../solve/verdict/examine";
import { NORMAL_REACH, studentReach } from "./distributions";

/** A gradient whose terms cancel to this along every null direction belongs to a quantity that the data determine. */
const ESTIMABLE = 1e-6;

/** The variance that makes s²(JᵀJ)⁻¹ the covariance of a robust estimate (Huber 1981, section 7.6). */
function robustVariance(
  plain: Objective,
  x: Float64Array,
  scales: readonly number[],
  rank: number,
): { variance: number; meanSlope: number } {
  const sums = { squares: 0, slopes: 0, squaredSlopes: 0 };
  plain.terms.forEach((term, k) => {
    const loss = term.block?.loss;
    const influence = (r: number): number => r * (loss ? LOSSES[loss.name].weight((r / scales[k]) ** 2) : 1);
    const h = 1e-6 * scales[k];
    for (const r of plain.withTerms([term]).residuals(x)) {
      const slope = loss ? (influence(r + h) - influence(r - h)) / (2 * h) : 1;
      sums.squares += influence(r) ** 2;
      sums.slopes += slope;
      sums.squaredSlopes += slope ** 2;
    }
  });
  const { count } = plain;
  const meanSlope = sums.slopes / count;
  const correction = 1 + (rank / count) * (sums.squaredSlopes / count / meanSlope ** 2 - 1);
  return {
    variance: meanSlope > 0 ? (correction / meanSlope) ** 2 * (sums.squares / (count - rank)) : NaN,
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
  /** Parameters whose derivative is zero on every row. */
  readonly flat: number[];
  readonly qr: PivotedQr;
  private readonly nullDirections: Float64Array[];

  constructor({ course, variant, x }: Outcome, station: Station) {
    const { formulation, model, box } = course;
    const { alpha = 0, scales } = variant;
    const plain = formulation.plain().unmetered();
    const bare = alpha > 0 || scales ? plain.linearize(x) : station;
    const all = indices(x.length);
    const factorOf = ({ triangle }: typeof bare, slots: number[]): PivotedQr =>
      triangle === station.triangle && slots.join() === station.free.join()
        ? station.qr
        : new PivotedQr(triangle, slots);
    this.rss = bare.cost;
    this.rank = factorOf(bare, all).rank;
    this.dof = plain.count - this.rank;

    // A penalty acts as prior knowledge, and so narrows the errors (Wahba 1983). A bound that is reached holds its parameter.
    const informed =
      alpha > 0 ? (scales ? formulation.objective({ alpha }).unmetered().linearize(x) : station) : bare;
    const inside = all.filter((slot) => !box.sideOf(slot, x[slot]));
    this.flat = inside.filter((slot) => informed.triangle.columnNorm(slot) === 0);
    this.qr = factorOf(
      informed,
      inside.filter((slot) => !this.flat.includes(slot)),
    );
    this.redundant = redundantGroups(this.qr);
    this.nullDirections = this.qr
      .nullDirections()
      .map((direction, k) => direction.map((part, slot) => (this.redundant[k].includes(slot) ? part : 0)));

    const freedom = alpha > 0 ? plain.count - effectiveParameters(this.qr, bare.triangle) : this.dof;
    this.isKnownSigma = hasKnownSigmas(model) && !scales;
    const robust = scales && robustVariance(plain, x, scales, plain.count - freedom);
    this.variance = this.isKnownSigma ? 1 : freedom >= 0.5 ? (robust?.variance ?? this.rss / freedom) : NaN;
    this.objectiveVariance = this.variance * (robust?.meanSlope ?? 1);
    this.reach = this.isKnownSigma ? NORMAL_REACH : freedom >= 0.5 ? studentReach(freedom) : NaN;
  }

  /** A vector whose dot products are covariances, for the quantity with this gradient; undefined if it is not estimable. */
  errorVector(gradient: Float64Array): Float64Array | undefined {
    const isBlind = (direction: Float64Array): boolean =>
      Math.abs(dot(gradient, direction)) <=
      ESTIMABLE * direction.reduce((sum, part, slot) => sum + Math.abs(part * gradient[slot]), 0);
    if (
      Number.isNaN(this.variance) ||
      this.flat.some((slot) => gradient[slot] !== 0) ||
      !this.nullDirections.every(isBlind)
    )
      return undefined;
    const whitened = this.qr.whiten(gradient);
    const deviation = Math.sqrt(this.variance);
    return norm(whitened) > 0 ? whitened.map((part) => part * deviation) : undefined;
  }

  errorVectorOf(slot: number): Float64Array | undefined {
    const gradient = new Float64Array(this.qr.size);
    gradient[slot] = 1;
    return this.errorVector(gradient);
  }

  stderr(gradient: Float64Array): number {
    const vector = this.errorVector(gradient);
    return vector ? norm(vector) : NaN;
  }
}
