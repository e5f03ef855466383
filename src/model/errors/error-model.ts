// How the data of one block scatter about the model. The solver and the statistics know a kind of errors by this alone.
import type { Graph } from "../../graph/graph";
import type { NodeId } from "../../graph/node";
import type { LossName } from "../../language/syntax";
import type { Random } from "../../numerics/random";

/** What a block says about its errors. It is plain data, so it can be sent to a thread. */
export type ErrorSpec =
  | { readonly kind: "gaussian"; readonly hasSigma: boolean }
  | { readonly kind: "robust"; readonly loss: LossName; readonly scale?: number };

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

export interface ErrorModel {
  /** The objective is the sum of squares of the weighted residuals themselves. */
  readonly isLeastSquares: boolean;
  readonly isDispersionKnown: boolean;
  /** Present if `residual` needs a scale. `tuning` times the residuals' standard deviation serves where none is given. */
  readonly scale?: { readonly given?: number; readonly tuning: number };
  /** The checks of the residuals that apply. */
  readonly checks: { readonly outliers: boolean; readonly inlierShare: boolean };
  /** The residual whose square is a row's part of the objective. */
  residual(graph: Graph, weighted: NodeId, scale: () => NodeId): NodeId;
  /** The influence function ψ at a weighted residual, and its derivative. */
  influence(weighted: number, scale: number): { readonly value: number; readonly slope: number };
  /** −2 log L of `count` rows with that sum of squares, up to a constant; NaN where there is no likelihood. */
  deviance(rss: number, count: number, dispersion: Dispersion): number;
  /** Draws the error of one row for a bootstrap sample. */
  simulator(residuals: Float64Array, dispersion: Dispersion): (random: Random) => number;
}
