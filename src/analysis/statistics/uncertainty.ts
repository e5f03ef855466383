// Standard errors from the linear model at the minimum: the covariance is s²(JᵀJ)⁻¹ on what the data determine.
import type { LinearizedPoint } from "../../methods/linearized-point";
import { LEAST_FREEDOM, dispersionOf } from "../../model/errors/dispersion";
import type { Dispersion } from "../../model/errors/error-model";
import { slotAtInfinity } from "../../methods/termination";
import { informationAt } from "../../model/errors/frozen-weights";
import { NORMAL_CRITICAL, studentCritical } from "../../numerics/distributions";
import { type Factorization, type Linearization, effectiveParameters } from "../../numerics/linearization";
import { type SparseVector, unitEntry } from "../../numerics/sparse-vector";
import { indices, unitVector, without } from "../../numerics/vector";
import { slotsNotActingLinearly } from "../../optimality/no-effect";
import type { Solution } from "../../run/solution";

/** A gradient whose terms cancel to this along every null direction belongs to a quantity that the data determine. */
const ESTIMABLE = 1e-6;
/** A bound is active if the gradient presses on it by more than this cosine, beyond round-off. */
const ACTIVE_COSINE = 1e-8;

/** A parameter that merely touches its bound is decided by the data, or not at all. */
function activeBounds(
  { x, cost, box, linearization, columnNorms }: LinearizedPoint,
  roundoff: number,
): number[] {
  const gradient = linearization.gradient();
  const slight = ACTIVE_COSINE * Math.sqrt(cost) + roundoff;
  return indices(x.length).filter(
    (slot) => box.sideOf(slot, x[slot]) && !(Math.abs(gradient[slot]) < slight * columnNorms[slot]),
  );
}

export class Uncertainty {
  readonly rss: number;
  /** Pearson's χ², which differs from `rss` only where that is a deviance. */
  readonly pearson: number;
  /** The rank of the residuals' Jacobian, and the residuals less that. */
  readonly rank: number;
  readonly dof: number;
  /** The degrees of freedom of the estimated variance, which a penalty raises above `dof`. */
  readonly freedom: number;
  readonly dispersion: Dispersion;
  /** Half the width of a 95% interval, in standard errors. */
  readonly criticalValue: number;
  /** Sets of parameters that act only together. */
  readonly redundant: (readonly number[])[];
  /** Parameters whose derivative vanishes on every row, and those that a bound holds back. */
  readonly flat: ReadonlySet<number>;
  readonly onActiveBound: ReadonlySet<number>;
  /** The parameters of groups whose rows have no minimum. */
  readonly undetermined: ReadonlySet<number>;
  /** A bound on the length of the rounding error in the residuals. */
  readonly roundoff: number;
  readonly qr: Factorization;
  /** For each parameter, the square root of its diagonal entry of (JᵀJ)⁻¹. */
  private readonly sensitivities: Float64Array;
  /** For each redundant parameter, its part in each null vector that has it. */
  private readonly nullParts = new Map<number, { vector: number; part: number }[]>();

  constructor(solution: Solution, linearized: LinearizedPoint) {
    const { formulation, model, box, problem, plain, variant, isPenalized, isPlain, x } = solution;
    const { alpha, scales } = variant;
    const minimized = linearized.linearization;
    const information = informationAt(plain, x);
    const isOwnInformation = !scales && information === plain;
    const bare = isPlain && isOwnInformation ? minimized : information.linearize(x);
    const all = indices(x.length);
    const factorOf = (own: Linearization, slots: number[]): Factorization =>
      own === minimized ? linearized.factor(slots) : own.factor(slots);
    this.pearson = bare.cost;
    this.rss = information === plain ? bare.cost : plain.cost(x);
    this.rank = factorOf(bare, all).rank;
    this.dof = plain.count - this.rank;

    // A penalty acts as prior knowledge, and so narrows the errors (Wahba 1983).
    const withPrior = isPenalized
      ? isOwnInformation
        ? minimized
        : informationAt(formulation.objective({ alpha }).uncounted(), x).linearize(x)
      : bare;
    this.roundoff = problem.objective.roundoff(x);
    this.onActiveBound = new Set(activeBounds(linearized, this.roundoff).filter((slot) => !box.holds(slot)));
    this.undetermined = new Set(solution.undetermined.flatMap(({ slots }) => slots));
    const inside = without(all, this.onActiveBound).filter((slot) => !box.holds(slot));
    const tested = scales
      ? []
      : inside.filter((slot) => !box.sideOf(slot, x[slot]) && !this.undetermined.has(slot));
    const nonlinear = new Set(slotsNotActingLinearly(problem, linearized, tested, this.roundoff));
    const norms = withPrior.columnNorms();
    const infinite = slotAtInfinity(solution.termination);
    this.flat = new Set(
      inside.filter((slot) => norms[slot] === 0 || nonlinear.has(slot) || slot === infinite),
    );
    this.qr = factorOf(withPrior, without(inside, this.flat));
    this.sensitivities = x.map((_, slot) => this.qr.whitenedNorm(unitEntry(slot)));
    const nullVectors = this.qr.nullVectors();
    this.redundant = nullVectors.map(({ slots }) => slots);
    nullVectors.forEach(({ slots, values }, vector) =>
      slots.forEach((slot, k) => {
        const entry = { vector, part: values[k] };
        if (!this.nullParts.get(slot)?.push(entry)) this.nullParts.set(slot, [entry]);
      }),
    );

    const { pearson, dof } = this;
    const freedom = isPenalized ? plain.count - effectiveParameters(this.qr, bare) : dof;
    this.freedom = freedom;
    this.dispersion = dispersionOf(model, { objective: plain, x, rss: pearson, dof, freedom, scales });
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

  /** The standard error of the quantity with this gradient; NaN if the data do not determine it. */
  stderr(gradient: SparseVector): number {
    const isDetermined = gradient.slots.every(
      (slot, k) => gradient.values[k] === 0 || !this.undetermined.has(slot),
    );
    return isDetermined && this.isEstimable(gradient)
      ? Math.sqrt(this.variance) * (this.qr.whitenedNorm(gradient) || NaN)
      : NaN;
  }

  stderrOf(slot: number): number {
    const isEstimable = !this.flat.has(slot) && !this.undetermined.has(slot) && !this.nullParts.has(slot);
    return isEstimable ? Math.sqrt(this.variance) * (this.sensitivities[slot] || NaN) : NaN;
  }

  /** Vectors whose dot products are the covariances of the parameters. Each costs a solve. */
  errorVectorOf(slot: number): Float64Array | undefined {
    if (Number.isNaN(this.stderrOf(slot))) return undefined;
    return this.qr.whiten(unitVector(this.qr.size, slot)).map((part) => Math.sqrt(this.variance) * part);
  }

  /** The parameter with a standard error whose estimate is most correlated with that of `slot`. */
  strongestCorrelation(slot: number): { partner: number; correlation: number } {
    const { slots, values } = this.qr.correlationsOf(slot);
    return slots.reduce(
      (best, partner, k) =>
        Math.abs(values[k]) > Math.abs(best.correlation) && !Number.isNaN(this.stderrOf(partner))
          ? { partner, correlation: Math.max(-1, Math.min(1, values[k])) }
          : best,
      { partner: slot, correlation: 0 },
    );
  }

  /** How far round-off in the residuals may have moved a parameter. */
  roundingError(slot: number): number {
    return (this.sensitivities[slot] * this.roundoff) / Math.sqrt(this.rank + this.dof);
  }

  /** A quantity is estimable if its gradient is orthogonal to every null vector. */
  private isEstimable({ slots, values }: SparseVector): boolean {
    const products = new Map<number, { sum: number; size: number }>();
    slots.forEach((slot, k) => {
      for (const { vector, part } of this.nullParts.get(slot) ?? []) {
        const { sum, size } = products.get(vector) ?? { sum: 0, size: 0 };
        products.set(vector, { sum: sum + part * values[k], size: size + Math.abs(part * values[k]) });
      }
    });
    return (
      slots.every((slot, k) => values[k] === 0 || !this.flat.has(slot)) &&
      [...products.values()].every(({ sum, size }) => Math.abs(sum) <= ESTIMABLE * size)
    );
  }
}
