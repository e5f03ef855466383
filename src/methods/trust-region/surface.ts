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

export function surfaceOf(objective: Objective): Surface {
  return {
    visit: (x) => ({ x, cost: objective.cost(x) }),
    linearize: (x) => objective.linearize(x),
    roundoff: (x) => objective.roundoff(x),
    curvature: (x) => (objective.affordsCurvature() ? objective.curvature(x) : undefined),
    eliminated: [],
  };
}
