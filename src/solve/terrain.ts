import type { Box } from "../methods/box";
import { costNoise } from "../methods/convergence";
import { levenbergMarquardt } from "../methods/lm";
import { Station } from "../methods/trust-region/station";
import type { Surface, Visit } from "../methods/trust-region/surface";
import type { NodeId } from "../model/graph/graph";
import type { Objective } from "../model/objective";
import { projectedSurface } from "./projection";

export interface Effort {
  readonly iterations: number;
  /** It stops once the model promises less than this fraction of the cost. */
  readonly gain: number;
}

export interface Descent extends Visit {
  /** It reached a stationary point, to the effort's tolerance. */
  readonly settled: boolean;
  /** The points on the way, from the start. */
  readonly trail: readonly Float64Array[];
}

/** Walks downhill from a point, without a record. The cost is infinite where the model is not finite. */
export function descend(surface: Surface, box: Box, from: Float64Array, effort: Effort): Descent {
  let reached: Visit = { x: from, cost: Infinity };
  const trail: Float64Array[] = [];
  const iterates = levenbergMarquardt(
    surface,
    box,
    surface.eliminated.length > 0 ? surface.visit(from).x : from,
    { testsStep: false },
  );
  for (let iteration = 0; ; iteration++) {
    const next = iterates.next();
    if (next.done)
      return { x: reached.x, cost: reached.cost, settled: next.value.kind === "converged", trail };
    reached = next.value;
    trail.push(reached.x);
    const settled = next.value.gainLeft <= effort.gain * reached.cost;
    if (settled || iteration >= effort.iterations)
      return { x: reached.x, cost: reached.cost, settled, trail };
  }
}

/** An objective within its bounds, with the ways of exploring it that the search, the verdict and the profiles share. */
export class Terrain {
  private knownLinear?: readonly number[];

  constructor(
    readonly objective: Objective,
    readonly box: Box,
  ) {}

  get roots(): NodeId[] {
    return this.objective.terms.map(({ node }) => node);
  }

  get linear(): readonly number[] {
    return (this.knownLinear ??= this.objective.compiler.linearSlots(this.roots));
  }

  /** The residuals as written; this very terrain if no fit has a loss. */
  withoutLosses(): Terrain {
    const { objective, box } = this;
    if (!objective.terms.some(({ block }) => block?.loss)) return this;
    const terms = objective.terms.map((term) =>
      term.block?.loss ? { ...term, node: term.block.residual } : term,
    );
    return new Terrain(objective.withTerms(terms), box);
  }

  stationAt(x: Float64Array): Station | undefined {
    return Station.at(x, this.objective.linearize(x), this.box);
  }

  /** Differences of cost below this mean nothing near x. */
  noiseAt({ x, cost }: Visit): number {
    return costNoise(cost, this.objective.roundoff(x));
  }

  /** The nearby minimum with the `held` parameters kept at their values in x. */
  minimumHolding(held: readonly number[], x: Float64Array, effort: Effort): Descent {
    const box = this.box.holding(held, x);
    return descend(projectedSurface(this.objective, box, this.linear), box, x, effort);
  }
}
