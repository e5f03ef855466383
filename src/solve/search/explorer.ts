// The search for minima: it follows starts downhill, drops poor ones early, and keeps the best places they end.
// Its effort is bounded by counts, never by the clock, so the same problem always gets the same search.
import type { Surface } from "../../methods/trust-region/surface";
import { projectedSurface } from "../projection";
import { type Descent, descend } from "../terrain";
import { Proposer, type Resources } from "./proposer";
import { serialCorrelation } from "./search-rows";
import { acrossGaps } from "./thresholds";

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

export interface Expedition extends Resources {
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
  private readonly proposer: Proposer;
  private improvedAt = 0;
  private noise = 0;
  private looksUnfinished = true;

  constructor(private readonly expedition: Expedition) {
    const { objective, box, linear } = expedition.terrain;
    this.surface = { ...projectedSurface(objective, box, linear), curvature: () => undefined };
    this.proposer = new Proposer(expedition, this.surface);
  }

  /** Follows a given point to its end. */
  seed(x: Float64Array, trail: readonly Float64Array[] = []): Descent {
    const descent = descend(this.surface, this.expedition.terrain.box, x, FOLLOW);
    this.keep({ ...descent, trail: [...trail, ...descent.trail] });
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
      const glance = descend(
        this.surface,
        terrain.box,
        this.proposer.start(this.starts, this.minima),
        GLANCE,
      );
      const isPromising = glance.cost < PROMISE * (this.minima[0]?.cost ?? Infinity) || this.starts % 8 === 0;
      if (glance.settled) this.keep(glance);
      else if (isPromising && glance.cost < Infinity) this.seed(glance.x, glance.trail.slice(0, -1));
    }
  }

  /** The search goes on for a while after each improvement; for longer if the best point does not look final. */
  private startsNeeded(): number {
    const dimension = this.expedition.anatomy.nonlinear.length;
    const [best] = this.minima;
    const doubt = !best ? 10 : this.looksUnfinished ? 5 : best.hits < 3 ? 2 : 1;
    return this.improvedAt + doubt * (10 + 7 * dimension);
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
