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
}

export class PlainEvaluator implements Evaluator {
  readonly eliminated: readonly number[] = [];

  constructor(protected readonly objective: Objective) {}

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
