// The search for minima: fresh starts take turns with restarts of single terms from the best points so far.
// Its effort is bounded by counts, never by the clock, so the same problem always gets the same search.
import type { Surface, Visit } from "../../methods/trust-region/surface";
import { projectedSurface } from "../projection";
import type { Random } from "../random";
import { type Descent, type Terrain, descend } from "../terrain";
import type { Anatomy } from "./anatomy";
import type { Sampler } from "./sampler";
import { serialCorrelation } from "./search-rows";
import { acrossGaps } from "./thresholds";

/** A start is the best of this many draws, taken in turn: few keep variety, many find what is narrow. */
const TOURNAMENTS = [4, 12, 2, 24];
/** Every start gets a glance; one that is then within `promise` times the best cost is followed to its end. */
const GLANCE = { iterations: 6, gain: 1e-7 };
const FOLLOW = { iterations: 60, gain: 1e-9 };
const PROMISE = 2;
const SAME_COST = 1e-6;
const MOST_KEPT = 24;
/** Operations that a whole search may take; a pass has an overhead that counts as some thousands. */
const BUDGET = { work: 1.5e9, overhead: 4000, starts: 2000 };

export interface Minimum extends Descent {
  /** How many starts ended at this cost. */
  hits: number;
}

export interface Expedition {
  readonly terrain: Terrain;
  readonly anatomy: Anatomy;
  readonly sampler: Sampler;
  readonly random: Random;
  /** The user's starts, which half of the fresh starts keep, and the slots that they leave open. */
  readonly given: { readonly x: Float64Array; readonly open: readonly number[] };
  /** Fills in the linear parameters of a draw, where the terrain's own cost is not linear in them. */
  readonly complete?: (x: Float64Array) => Float64Array;
  report(done: number, total: number): void;
}

export function isSameCost(a: number, b: number, noise: number): boolean {
  return Math.abs(a - b) <= SAME_COST * Math.min(a, b) + 100 * noise;
}

export class Explorer {
  /** Best first. Points of equal cost are all kept, since one may be plainer than another. */
  readonly minima: Minimum[] = [];
  starts = 0;
  private readonly surface: Surface;
  private improvedAt = 0;
  private noise = 0;
  private looksUnfinished = true;

  constructor(private readonly expedition: Expedition) {
    const { objective, box, linear } = expedition.terrain;
    this.surface = { ...projectedSurface(objective, box, linear), curvature: () => undefined };
  }

  /** Follows a given point to its end. */
  seed(x: Float64Array): Descent {
    const descent = descend(this.surface, this.expedition.terrain.box, x, FOLLOW);
    this.keep(descent);
    return descent;
  }

  explore(): void {
    const { terrain, report } = this.expedition;
    const { meter } = terrain.objective;
    const mostPasses = meter.residual + BUDGET.work / (terrain.objective.work("jacobian") + BUDGET.overhead);
    for (
      ;
      this.starts < Math.min(this.startsNeeded(), BUDGET.starts) && meter.residual < mostPasses;
      this.starts++
    ) {
      report(this.starts, Math.min(this.startsNeeded(), BUDGET.starts));
      const glance = descend(this.surface, terrain.box, this.nextStart(), GLANCE);
      const isPromising = glance.cost < PROMISE * (this.minima[0]?.cost ?? Infinity) || this.starts % 8 === 0;
      if (glance.settled) this.keep(glance);
      else if (isPromising && glance.cost < Infinity) this.seed(glance.x);
    }
  }

  /** The search goes on for a while after each improvement; for longer if the best point does not look final. */
  private startsNeeded(): number {
    const dimension = this.expedition.anatomy.nonlinear.length;
    const [best] = this.minima;
    const doubt = !best ? 10 : this.looksUnfinished ? 5 : best.hits < 3 ? 2 : 1;
    return this.improvedAt + doubt * (10 + 7 * dimension);
  }

  private nextStart(): Float64Array {
    const { sampler, anatomy, given, random, complete } = this.expedition;
    const isFresh =
      this.starts % 2 === 0 || this.starts < 6 || this.minima.length === 0 || anatomy.nonlinear.length === 1;
    const base = isFresh
      ? undefined
      : this.minima[Math.floor(random() ** 4 * Math.min(6, this.minima.length))].x;
    const slots = base
      ? this.slotsToRestart()
      : given.open.length > 0 && random() < 0.5
        ? given.open
        : anatomy.nonlinear;
    let best: Visit = { x: given.x, cost: Infinity };
    for (let k = TOURNAMENTS[(this.starts >> 1) % TOURNAMENTS.length]; k > 0; k--) {
      const draw = sampler.draw(base ?? given.x, slots, base && this.minima[0].x);
      const visit = this.surface.visit(complete?.(draw) ?? draw);
      if (visit.cost < best.cost) best = visit;
    }
    return best.x;
  }

  private slotsToRestart(): readonly number[] {
    const { anatomy, random } = this.expedition;
    const oneOf = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)];
    const { groups, nonlinear } = anatomy;
    const mode = random();
    if (groups.length < 2 || mode < 0.2)
      return [...new Set([oneOf(nonlinear), ...(mode < 0.1 || mode > 0.6 ? [] : [oneOf(nonlinear)])])];
    return mode < 0.85 ? oneOf(groups) : [...new Set([...oneOf(groups), ...oneOf(groups)])];
  }

  private keep(found: Descent): void {
    const { terrain } = this.expedition;
    if (!(found.cost < Infinity)) return;
    const [best] = this.minima;
    let descent = found;
    if (!best || found.cost < best.cost) {
      const isNew =
        !best ||
        (!isSameCost(found.cost, best.cost, this.noise) && (found.cost < 0.999 * best.cost || found.settled));
      const scanned = isNew ? acrossGaps(terrain, found) : found;
      if (scanned !== found) descent = descend(this.surface, terrain.box, scanned.x, FOLLOW);
      // Near a runaway, round-off is so large that it would make every cost look the same.
      this.noise = Math.min(
        terrain.noiseAt(descent),
        descent.settled ? Infinity : 0,
        Math.max(1e-9 * descent.cost, 1e-24 * (best?.cost ?? Infinity)),
      );
      const isExact = descent.cost <= 100 * terrain.noiseAt(descent);
      this.looksUnfinished =
        !isExact && (!descent.settled || serialCorrelation(terrain.objective.residuals(descent.x)) > 2);
      if (isNew) this.improvedAt = this.starts;
    }
    const equals = this.minima.filter(({ cost }) => isSameCost(cost, descent.cost, this.noise));
    for (const equal of equals) equal.hits++;
    const isKnown = equals.some(({ x }) =>
      x.every((value, slot) => Math.abs(value - descent.x[slot]) <= 1e-3 * Math.abs(value)),
    );
    if (isKnown || equals.length >= MOST_KEPT / 3) return;
    this.minima.push({ ...descent, hits: equals[0]?.hits ?? 1 });
    this.minima.sort((a, b) => a.cost - b.cost).splice(MOST_KEPT);
  }
}
