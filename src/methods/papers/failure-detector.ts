// Recognises, from the iterates alone, a run that diverges or cycles.
import { distance, indices, norm } from "../../numerics/vector";
import type { Termination } from "../termination";

/** So many steps in a row that together multiply a parameter by so much, with nothing gained, do not come back. */
const DIVERGENCE = { steps: 4, growth: 1e10 };
/** After a failure, this much growth since the best point is taken for its cause. */
const SUSPECT_GROWTH = 1e3;
const LONGEST_CYCLE = 16;
/** A return this close, against the length of a step, closes a cycle. */
const CLOSURE = 1e-10;
/** A relative change below this may be round-off. */
const LEAST_MOVE = 1e-6;

export class FailureDetector {
  private readonly points: Float64Array[] = [];
  private best = { iteration: 0, cost: Infinity };

  /** Takes in the next iterate. */
  see(x: Float64Array, cost: number): Termination | undefined {
    if (cost < this.best.cost) this.best = { iteration: this.points.length, cost };
    this.points.push(x);
    return this.escape() ?? this.cycle();
  }

  /** Whether a run that has just failed in some other way had in fact been running off. */
  divergence(): Termination | undefined {
    return this.grownSince(this.best.iteration, SUSPECT_GROWTH);
  }

  private grownSince(
    since: number,
    growth: number,
    isSteady: (slot: number) => boolean = () => true,
  ): Termination | undefined {
    const [from, to] = [this.points[since], this.points[this.points.length - 1]];
    if (!from) return undefined;
    const slots = indices(to.length).filter(
      (slot) => Math.abs(to[slot]) > growth * (Math.abs(from[slot]) || 1) && isSteady(slot),
    );
    return slots.length > 0 ? { kind: "diverging", slots, since } : undefined;
  }

  private escape(): Termination | undefined {
    const first = this.points.length - 1 - DIVERGENCE.steps;
    if (first < this.best.iteration) return undefined;
    const recent = this.points.slice(first);
    const keepsGrowing = (slot: number): boolean =>
      recent.every((x, k) => k === 0 || Math.abs(x[slot]) > Math.abs(recent[k - 1][slot]));
    return this.grownSince(this.best.iteration, DIVERGENCE.growth, keepsGrowing);
  }

  private cycle(): Termination | undefined {
    const last = this.points.length - 1;
    if (last < 2) return undefined;
    const [x, before] = [this.points[last], this.points[last - 1]];
    const step = distance(x, before);
    // Round-off closes tiny cycles at every minimum.
    if (step <= LEAST_MOVE * norm(x)) return undefined;
    for (let period = 2; period <= Math.min(LONGEST_CYCLE, last); period++) {
      if (distance(x, this.points[last - period]) > CLOSURE * step) continue;
      const slots = indices(x.length).filter(
        (slot) => Math.abs(x[slot] - before[slot]) > LEAST_MOVE * Math.abs(x[slot]),
      );
      return { kind: "cycling", slots, period };
    }
    return undefined;
  }
}
