// Chooses where the search starts next: fresh starts take turns with restarts of single terms from the best points so far.
import { indices, norm } from "../../linalg/vector";
import type { Surface, Visit } from "../../methods/trust-region/surface";
import type { Random } from "../random";
import type { Terrain } from "../terrain";
import type { Anatomy } from "./anatomy";
import type { Sampler } from "./sampler";

/** A start is the best of this many draws, taken in turn: few keep variety, many find what is narrow. */
const TOURNAMENTS = [4, 12, 2, 24];
const OPENING_STARTS = 4;
/** Restarts build on one of this many best minima, mostly the very best. */
const BASES = 6;

export interface Resources {
  readonly terrain: Terrain;
  readonly anatomy: Anatomy;
  readonly sampler: Sampler;
  readonly random: Random;
  /** The user's starts, which half of the fresh starts keep, and the slots that they leave open. */
  readonly given: { readonly x: Float64Array; readonly open: readonly number[] };
  /** Fills in the linear parameters of a draw, where the terrain's own cost is not linear in them. */
  readonly complete?: (x: Float64Array) => Float64Array;
}

export class Proposer {
  private readonly weakestFirst = new WeakMap<Float64Array, number[]>();

  constructor(
    private readonly resources: Resources,
    private readonly surface: Surface,
  ) {}

  /** The start numbered `index`, given the minima so far, best first. */
  start(index: number, minima: readonly Visit[]): Float64Array {
    const { anatomy, random } = this.resources;
    const draws = TOURNAMENTS[(index + Math.floor(index / TOURNAMENTS.length)) % TOURNAMENTS.length];
    // The more terms there are, the less likely a fresh start is to get all of them right.
    const isFresh = index % Math.max(2, anatomy.groups.length) === 0 || index < OPENING_STARTS;
    if (isFresh || minima.length === 0 || anatomy.nonlinear.length === 1) return this.fresh(draws);
    const { x } = minima[Math.floor(random() ** 4 * Math.min(BASES, minima.length))];
    return this.tournament({ x, cost: Infinity }, this.slotsToRestart(x), draws, minima[0].x).x;
  }

  private fresh(draws: number): Float64Array {
    const { anatomy, given, random } = this.resources;
    const slots = given.open.length > 0 && random() < 0.5 ? given.open : anatomy.nonlinear;
    let best = this.tournament({ x: given.x, cost: Infinity }, slots, draws);
    // Terms that add up can be placed one at a time.
    for (const group of anatomy.groups.length > 2 ? anatomy.groups : []) {
      const open = group.filter((slot) => slots.includes(slot));
      if (open.length > 0) best = this.tournament(best, open, draws);
    }
    return best.x;
  }

  /** The best of `from` and of so many new draws of its `slots`. */
  private tournament(from: Visit, slots: readonly number[], draws: number, explained?: Float64Array): Visit {
    const { sampler, complete } = this.resources;
    let best = from;
    for (let k = 0; k < draws; k++) {
      const draw = sampler.draw(from.x, slots, explained);
      const visit = this.surface.visit(complete?.(draw) ?? draw);
      if (visit.cost < best.cost) best = visit;
    }
    return best;
  }

  private slotsToRestart(x: Float64Array): readonly number[] {
    const { anatomy, random } = this.resources;
    const { groups, nonlinear } = anatomy;
    const anySlot = (): number => nonlinear[Math.floor(random() * nonlinear.length)];
    const weakGroup = (): readonly number[] =>
      groups[this.rankGroups(x)[Math.floor(random() ** 2.5 * groups.length)]];
    const mode = random();
    if (groups.length < 2) return [...new Set(mode < 0.5 ? [anySlot()] : [anySlot(), anySlot()])];
    if (mode < 0.15) return [anySlot()];
    return mode < 0.85 ? weakGroup() : [...new Set([...weakGroup(), ...weakGroup()])];
  }

  /** The groups by how much the fit would lose without them. A term that fits noise, or cancels another, comes first. */
  private rankGroups(x: Float64Array): number[] {
    const { terrain, anatomy } = this.resources;
    const known = this.weakestFirst.get(x);
    if (known) return known;
    const qr = terrain.stationAt(x)?.qr;
    const significance = (slot: number): number => Math.abs(x[slot]) / norm(qr?.whitenParameter(slot) ?? x);
    const strengths = anatomy.amplitudes.map((slots) =>
      Math.max(0, ...slots.map(significance).filter(Number.isFinite)),
    );
    const order = indices(strengths.length).sort((a, b) => strengths[a] - strengths[b]);
    this.weakestFirst.set(x, order);
    return order;
  }
}
