import { precisionOf } from "../../graph/queries";
import type { Objective } from "../../model/objective";
import type { Curvature, Linearization } from "../../numerics/linearization";
import type { EvaluatedPoint } from "../linearized-point";

/** What Levenberg–Marquardt asks of an objective. */
export interface Evaluator {
  /** The cost at x, after the eliminated parameters have been set to their best values. */
  evaluate(x: Float64Array): EvaluatedPoint;
  linearize(x: Float64Array): Linearization;
  roundoff(x: Float64Array): number;
  /** S = Σ rᵢ∇²rᵢ, unless it costs too much. */
  curvature(x: Float64Array): Curvature | undefined;
  readonly eliminated: readonly number[];
  /** The relative error of the model, where that is far above round-off. */
  readonly precision?: number;
  /**
   * Set where the parameters are logarithms, so that a step of 1 is a long one however little it changes the residuals.
   * No scale of the trust region is then below this times the length of the residuals.
   */
  readonly leastScale?: number;
}

export class PlainEvaluator implements Evaluator {
  readonly eliminated: readonly number[] = [];
  readonly precision: number;

  constructor(protected readonly objective: Objective) {
    this.precision = precisionOf(objective.compiler.graph);
  }

  evaluate(x: Float64Array): EvaluatedPoint {
    return { x, cost: this.objective.cost(x) };
  }

  linearize(x: Float64Array): Linearization {
    return this.objective.linearize(x);
  }

  roundoff(x: Float64Array): number {
    return this.objective.roundoff(x);
  }

  curvature(x: Float64Array): Curvature | undefined {
    return this.objective.hasCheapCurvature() ? this.objective.curvature(x) : undefined;
  }
}
