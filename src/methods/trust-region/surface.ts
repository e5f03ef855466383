import type { Matrix } from "../../linalg/matrix";
import type { Linearization, Objective } from "../../model/objective";

export interface Visit {
  readonly x: Float64Array;
  readonly cost: number;
}

/** What `lm` walks on. */
export interface Surface {
  /** The cost at x, after the eliminated parameters have been set to their best values. */
  visit(x: Float64Array): Visit;
  linearize(x: Float64Array): Linearization;
  roundoff(x: Float64Array): number;
  /** S = Σ rᵢ∇²rᵢ, where it is worth its price. */
  curvature(x: Float64Array): Matrix | undefined;
  readonly eliminated: readonly number[];
}

export class PlainSurface implements Surface {
  readonly eliminated: readonly number[] = [];

  constructor(protected readonly objective: Objective) {}

  visit(x: Float64Array): Visit {
    return { x, cost: this.objective.cost(x) };
  }

  linearize(x: Float64Array): Linearization {
    return this.objective.linearize(x);
  }

  roundoff(x: Float64Array): number {
    return this.objective.roundoff(x);
  }

  curvature(x: Float64Array): Matrix | undefined {
    return this.objective.affordsCurvature() ? this.objective.curvature(x) : undefined;
  }
}
