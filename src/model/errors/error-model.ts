// How the data of one block scatter about the model. The solver and the statistics know a kind of errors by this alone.
import type { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import type { FamilyName, LossName } from "../../language/syntax";
import type { Random } from "../../numerics/random";
import type { Observation } from "./family";

/** What a block says about its errors. It is plain data, so it can be sent to a thread. */
export type ErrorSpec =
  | { readonly kind: "gaussian"; readonly hasSigma: boolean }
  /** `base` defines the residuals on which the loss acts, where they are not the weighted differences. */
  | { readonly kind: "robust"; readonly loss: LossName; readonly scale?: number; readonly base?: ErrorSpec }
  | LikelihoodSpec
  | DistanceSpec;

export interface LikelihoodSpec {
  readonly kind: "likelihood";
  readonly family: FamilyName;
  readonly row: Observation<NodeId>;
  /** The dispersion is estimated, even if the family fixes it. */
  readonly isRelative: boolean;
}

/** A column with errors, its standard deviation, and its value at the nearest point of the curve. */
export interface UncertainColumn {
  readonly column: NodeId;
  readonly sigma: NodeId;
  readonly adjusted: NodeId;
}

export interface DistanceSpec {
  readonly kind: "distance";
  readonly columns: readonly UncertainColumn[];
  readonly isRelative: boolean;
}

/** The scatter of the weighted residuals, pooled over all blocks. */
export interface Dispersion {
  /** Every fit states its scatter, so nothing is estimated from the residuals. */
  readonly isKnown: boolean;
  /** The s² of the covariance s²(JᵀJ)⁻¹; NaN where nothing determines it. */
  readonly variance: number;
  /** How much the objective rises at one standard error from its minimum. */
  readonly objectiveVariance: number;
  /** The factor by which the errors are larger than the residuals. */
  readonly inflation: number;
  /** The fraction of the rows that still have influence on the fit. */
  readonly inlierShare: number;
}

/** A node's value on some rows of the block, at the minimum. */
export type ValuesOf = (node: NodeId) => Float64Array;

/** Measurements that a parametric bootstrap draws anew. */
export interface Redrawn {
  readonly node: NodeId;
  draw(row: number, random: Random, variance: number): number;
}

/** The words for a kind of errors, where those for weighted least squares do not apply. */
export interface ErrorWording {
  /** A sentence on where the standard errors come from. */
  readonly convention: string;
  /** What a bootstrap draws, as in "a bootstrap with Poisson counts". */
  readonly draws: string;
  /** What sets the expected scatter, as in "more than Poisson errors allow". */
  readonly expectation: string;
}

export interface ErrorModel {
  /** The objective is the sum of squares of the weighted differences themselves. */
  readonly isLeastSquares: boolean;
  readonly isDispersionKnown: boolean;
  /** Two fits of the same rows have comparable likelihoods only if they agree in this. */
  readonly label: string;
  readonly wording?: ErrorWording;
  /** Present if `residual` needs a scale. `tuning` times the residuals' standard deviation serves where none is given. */
  readonly scale?: { readonly given?: number; readonly tuning: number };
  /** The checks of the residuals that apply. */
  readonly checks: { readonly outliers: boolean; readonly inlierShare: boolean };
  /** The residual whose square is a row's part of the objective, from the block's own. */
  residual(graph: Graph, weighted: NodeId, scale: () => NodeId): NodeId;
  /** The influence function ψ at a weighted residual, and its derivative. */
  influence(weighted: number, scale: number): { readonly value: number; readonly slope: number };
  /** −2 log L of `count` rows with that sum of squares, up to a constant; NaN where there is no likelihood. */
  deviance(rss: number, count: number, dispersion: Dispersion): number;
  /** Draws the error of one row for a bootstrap sample, unless `redrawn` is present. */
  simulator(residuals: Float64Array, dispersion: Dispersion): (random: Random) => number;
  redrawn?(valuesOf: ValuesOf): Redrawn[];
  /** The columns that have errors of their own. */
  readonly uncertainColumns?: readonly UncertainColumn[];
  /** Present where the variance follows from the fitted value, so that the weights change with the parameters. */
  readonly meanVariance?: MeanVariance;
}

export interface MeanVariance {
  /** The fitted value, the values that it can have, and the rule that says so. */
  readonly mean: NodeId;
  readonly range: readonly [number, number];
  readonly rule: string;
  /** The third cumulant over the second at unit dispersion, on each row. */
  skewness(valuesOf: ValuesOf): Float64Array;
  /** Present for counts, whose own residuals are far from normal where they are small. */
  normalResiduals?(valuesOf: ValuesOf, residuals: Float64Array, random: Random): Float64Array;
}
