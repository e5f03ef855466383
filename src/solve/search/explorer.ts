// The search for minima: it follows starts downhill, drops poor ones early, and keeps the best places they end.
// Its effort is bounded by counts, never by the clock, so the same problem always gets the same search.
import type { Station } from "../../methods/trust-region/station";
import type { Surface } from "../../methods/trust-region/surface";
import { PASS_OVERHEAD } from "../../model/objective";
import { type Descent, type Terrain, descend } from "../terrain";
import { hasUnderflowed } from "../verdict/arithmetic";
import type { Anatomy } from "./anatomy";
import { FOLLOW, type Orders, SCOUT_JOB, briefingOf, readReport, reportWidth, searchSurface } from "./scout";
import { serialCorrelation } from "./search-rows";
import { acrossGaps } from "./thresholds";

/** So many starts set out knowing the same minima, on any number of threads. `passes` is the part of a batch that threads speed up. */
const BATCH = { starts: 4, passes: 40 };
const SAME_COST = 1e-6;
const MOST_KEPT = 24;
/** The operations, and the starts, that a whole search may take. */
const BUDGET = { work: 1.5e9, starts: 2000 };

export interface Minimum extends Descent {
  /** How many starts ended at this cost. */
  hits: number;
}

export interface Expedition extends Orders {
  readonly terrain: Terrain;
  readonly anatomy: Anatomy;
  report(done: number, total: number): void;
}

export function isSameCost(a: number, b: number, noise: number): boolean {
  return Math.abs(a - b) <= SAME_COST * Math.min(a, b) + 100 * noise;
}

/** Far out on a tail, the squares or the residuals themselves underflow to zero, which is no root. */
function isLostInTail(station: Station | undefined): boolean {
  return !station || station.qr.rank === 0 || hasUnderflowed(station);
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
    this.surface = searchSurface(expedition.terrain);
  }

  /** Follows a given point to its end. */
  seed(x: Float64Array): Descent {
    const descent = descend(this.surface, this.expedition.terrain.box, x, FOLLOW);
    this.keep(descent);
    return descent;
  }

  /** `share` is the part of a whole search's budget that this one may take. */
  explore(share = 1): void {
    const { terrain, report, given, seed, round } = this.expedition;
    const { meter, compiler, size } = terrain.objective;
    const passWork = terrain.objective.work("jacobian") + PASS_OVERHEAD;
    const mostPasses = meter.residual + (share * BUDGET.work) / passWork;
    const setup = briefingOf(terrain, { given, seed, round });
    const scout = SCOUT_JOB.prepare(setup, () => meter.checkpoint());
    const shape = {
      job: SCOUT_JOB,
      setup,
      count: BATCH.starts,
      width: reportWidth(size),
      work: BATCH.passes * passWork,
    };
    const total = (): number => Math.min(this.startsNeeded(), BUDGET.starts);
    if (this.expedition.anatomy.nonlinear.length === 0) return;
    report(0, total());
    for (;;) {
      const input = { first: this.starts, minima: this.minima.map(({ x, cost }) => ({ x, cost })) };
      for (const numbers of compiler.workload.pool.run({ ...shape, input }, scout)) {
        const { descent, residual, jacobian } = readReport(numbers, size);
        meter.residual += residual;
        meter.jacobian += jacobian;
        this.keep(descent);
        if (++this.starts >= total() || meter.residual >= mostPasses) return;
        report(this.starts, total());
      }
    }
  }

  /** The search goes on for a while after each improvement; for longer if the best point does not look final. */
  private startsNeeded(): number {
    const dimension = this.expedition.anatomy.nonlinear.length;
    const [best] = this.minima;
    const doubt = !best ? 10 : (this.looksUnfinished ? 5 : 1) * (best.hits < 5 ? 2.5 : 1);
    return this.improvedAt + Math.ceil(doubt * (10 + 7 * dimension));
  }

  private keep(found: Descent): void {
    const { terrain } = this.expedition;
    if (!(found.cost < Infinity) || (found.cost === 0 && isLostInTail(terrain.stationAt(found.x)))) return;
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
