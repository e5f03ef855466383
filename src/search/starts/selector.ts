// Chooses the next start by tournament selection. Fresh starts take turns with restarts of single components from the
// best minima so far, as in iterated local search (Lourenço, Martin and Stützle 2003).
import type { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import type { Evaluator } from "../../methods/lm/evaluator";
import type { Random } from "../../numerics/random";
import { unitEntry } from "../../numerics/sparse-vector";
import { indices, norm } from "../../numerics/vector";
import type { SeparableStructure } from "../separable-structure";
import type { StartSampler } from "./sampler";

/** A start is the best of this many draws, taken in turn: few keep variety, many find what is narrow. */
const TOURNAMENTS = [4, 12, 2, 24];
const OPENING_STARTS = 4;
/** Restarts build on one of this many best minima, mostly the very best. */
const BASES = 6;
/** A uniform number raised to these powers picks a rank, so that the first ranks are picked most often. */
const BIAS = { toBestMinimum: 4, toWeakestComponent: 2.5 };
/** Cumulative chances that a restart draws one parameter, and one component rather than two. */
const RESTART = { oneParameter: 0.15, oneComponent: 0.85 };

export interface Resources {
  readonly problem: BoundedProblem;
  readonly structure: SeparableStructure;
  readonly sampler: StartSampler;
  readonly random: Random;
  /** The user's starts, which half of the fresh starts keep, and the slots that they leave open. */
  readonly given: { readonly x: Float64Array; readonly open: readonly number[] };
  /** Fills in the linear parameters of a draw, where the problem's own cost is not linear in them. */
  readonly complete?: (x: Float64Array) => Float64Array;
}

export class StartSelector {
  private readonly weakestFirst = new WeakMap<Float64Array, number[]>();

  constructor(
    private readonly resources: Resources,
    private readonly evaluator: Evaluator,
  ) {}

  /** The start numbered `index`, given the minima so far, best first. */
  start(index: number, minima: readonly EvaluatedPoint[]): Float64Array {
    const { structure, random } = this.resources;
    const draws = TOURNAMENTS[(index + Math.floor(index / TOURNAMENTS.length)) % TOURNAMENTS.length];
    // The more terms there are, the less likely a fresh start is to get all of them right.
    const isFresh = index % Math.max(2, structure.components.length) === 0 || index < OPENING_STARTS;
    if (isFresh || minima.length === 0 || structure.nonlinear.length === 1) return this.fresh(draws);
    const { x } = minima[Math.floor(random() ** BIAS.toBestMinimum * Math.min(BASES, minima.length))];
    return this.tournament({ x, cost: Infinity }, this.slotsToRestart(x), draws, minima[0].x).x;
  }

  private fresh(draws: number): Float64Array {
    const { structure, given, random } = this.resources;
    const slots = given.open.length > 0 && random() < 0.5 ? given.open : structure.nonlinear;
    let best = this.tournament({ x: given.x, cost: Infinity }, slots, draws);
    // Terms that add up can be placed one at a time.
    for (const { nonlinear } of structure.components.length > 2 ? structure.components : []) {
      const open = nonlinear.filter((slot) => slots.includes(slot));
      if (open.length > 0) best = this.tournament(best, open, draws);
    }
    return best.x;
  }

  /** The best of `from` and of so many new draws of its `slots`. */
  private tournament(
    from: EvaluatedPoint,
    slots: readonly number[],
    draws: number,
    explained?: Float64Array,
  ): EvaluatedPoint {
    const { sampler, complete } = this.resources;
    let best = from;
    for (let k = 0; k < draws; k++) {
      const draw = sampler.draw(from.x, slots, explained);
      const point = this.evaluator.evaluate(complete?.(draw) ?? draw);
      if (point.cost < best.cost) best = point;
    }
    return best;
  }

  private slotsToRestart(x: Float64Array): readonly number[] {
    const { structure, random } = this.resources;
    const { components, nonlinear } = structure;
    const anySlot = (): number => nonlinear[Math.floor(random() * nonlinear.length)];
    const weakComponent = (): readonly number[] =>
      components[this.rankComponents(x)[Math.floor(random() ** BIAS.toWeakestComponent * components.length)]]
        .nonlinear;
    const mode = random();
    if (components.length < 2) return [...new Set(mode < 0.5 ? [anySlot()] : [anySlot(), anySlot()])];
    if (mode < RESTART.oneParameter) return [anySlot()];
    return mode < RESTART.oneComponent
      ? weakComponent()
      : [...new Set([...weakComponent(), ...weakComponent()])];
  }

  /** The components by the t statistic of their amplitudes. One that fits noise, or cancels another, comes first. */
  private rankComponents(x: Float64Array): number[] {
    const { problem, structure } = this.resources;
    const known = this.weakestFirst.get(x);
    if (known) return known;
    const qr = problem.linearizeAt(x)?.qr;
    const significance = (slot: number): number =>
      Math.abs(x[slot]) / (qr?.whitenedNorm(unitEntry(slot)) ?? norm(x));
    const strengths = structure.components.map(({ amplitudes }) =>
      Math.max(0, ...amplitudes.map(significance).filter(Number.isFinite)),
    );
    const order = indices(strengths.length).sort((a, b) => strengths[a] - strengths[b]);
    this.weakestFirst.set(x, order);
    return order;
  }
}
