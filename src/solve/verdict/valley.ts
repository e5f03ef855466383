// Where derivatives have nothing more to say, this walks the floor of the valley: it holds a parameter ever larger,
// then ever smaller, and refits the rest. A fit that never worsens outward, but does inward, is best at infinity.
// One that improves somewhere was on a plateau. Parameters that are merely redundant leave it alone both ways.
import { indices, withEntry } from "../../linalg/vector";
import type { Ending, Runaway } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Visit } from "../../methods/trust-region/surface";
import type { Terrain } from "../terrain";

const EFFORT = { iterations: 40, gain: 1e-13 };
const OUTWARD = { factor: 3, steps: 14, leastSteps: 2 };
const INWARD = { factor: 1 / 4, steps: 40, fineSteps: 6, stepsForRank: 10 };
/** A change of this fraction of the cost cannot come from a refit that stopped a little early. */
const CLEAR_CHANGE = 1e-7;
/** Columns that count as dependent may differ by this many times the round-off. */
const RANK_SLACK = 1e4;
const MOST_SUSPECTS = 4;
/** A parameter takes part if it changes at least as this power of the leading one. */
const LEAST_POWER = 0.15;

class Valley {
  /** The best point seen anywhere along it. */
  lowest: Visit;
  private farthest: Visit;

  constructor(
    private readonly terrain: Terrain,
    private readonly slot: number,
    private readonly start: Visit,
  ) {
    this.lowest = this.farthest = start;
  }

  /** How far two costs must be apart, one of them this point's, for the difference to be real. */
  marginAt(point: Visit): number {
    return CLEAR_CHANGE * point.cost + 10 * this.terrain.noiseAt(point);
  }

  neverRisesOutward(): boolean {
    const path = [this.start];
    for (let step = 1; step <= OUTWARD.steps; step++) {
      const last = path[step - 1];
      if (!this.terrain.box.admits(this.slot, OUTWARD.factor * last.x[this.slot])) return false;
      const next = this.extend(path, OUTWARD.factor);
      // Far enough out, a formula overflows or loses all its digits; what was seen before that stands.
      if (next.cost === Infinity) return step > 1;
      const noise = 4 * this.terrain.noiseAt(next) + 1e-11 * last.cost;
      if (next.cost > last.cost + noise) return false;
      this.farthest = next;
      if (step >= OUTWARD.leastSteps && last.cost - next.cost <= noise + CLEAR_CHANGE * last.cost)
        return !this.hidesDip(path.slice(0, 3));
    }
    return true;
  }

  /** The way inward to where the fit is clearly worse, if it ever is before it gets better. */
  pathToRise(): Visit[] | undefined {
    const { start, slot } = this;
    const margin = this.marginAt(start);
    const path = [start];
    for (let step = 1; step <= INWARD.steps; step++) {
      const next = this.extend(path, INWARD.factor);
      if (
        next.x[slot] === path[step - 1].x[slot] ||
        next.cost === Infinity ||
        next.cost < start.cost - margin
      )
        break;
      const slack = (RANK_SLACK * this.terrain.objective.roundoff(next.x)) ** 2;
      if (next.cost > start.cost + margin + this.marginAt(next) + slack)
        return this.hidesDip(path.slice(-3)) ? undefined : path;
    }
    return undefined;
  }

  /** Long strides can step over a minimum, so the stretch where the cost changes is walked again in short ones. */
  private hidesDip(stretch: readonly Visit[]): boolean {
    const path = [stretch[0]];
    for (let step = 0; step < INWARD.fineSteps * (stretch.length - 1); step++) {
      const next = this.extend(path, INWARD.factor ** (1 / INWARD.fineSteps));
      if (next.cost < this.farthest.cost - this.marginAt(this.farthest) - this.marginAt(next)) return true;
    }
    return false;
  }

  /** Redundant parameters can have a valley that ends, as a + exp(b) does. But it lacks rank all the way. */
  regainsRank(inward: readonly Visit[], rank: number): boolean {
    const path = [...inward];
    for (let step = 0; step < INWARD.stepsForRank; step++) {
      if ((this.terrain.stationAt(path[path.length - 1].x)?.qr.rank ?? 0) > rank) return true;
      this.extend(path, INWARD.factor);
    }
    return false;
  }

  /** Adds to `path` the floor of the valley where the parameter is `factor` times what it last was. */
  private extend(path: Visit[], factor: number): Visit {
    const { terrain, slot } = this;
    const [last, before] = [path[path.length - 1], path[path.length - 2]];
    const value = terrain.box.clampValue(slot, factor * last.x[slot]);
    const refit = (guess: Float64Array): Visit =>
      terrain.minimumHolding([slot], withEntry(terrain.box.clamp(guess), slot, value), EFFORT);
    const onward = refit(
      last.x.map((own, j) =>
        !before ? factor * own : own * before.x[j] > 0 ? own * (own / before.x[j]) : own,
      ),
    );
    const inPlace = Math.abs(onward.cost - last.cost) <= 1e-10 * last.cost ? onward : refit(last.x);
    const next = onward.cost < inPlace.cost ? onward : inPlace;
    if (next.cost < this.lowest.cost) this.lowest = next;
    path.push(next);
    return next;
  }
}

function runawayAlong(path: readonly Visit[], lead: number): Runaway {
  // The last point is past the straight part of the valley, and the first may be lost in round-off.
  const [outer, inner] = path.slice(-4).map(({ x }) => x);
  const growth = (slot: number): number => Math.log(outer[slot] / inner[slot]);
  const others = indices(outer.length).filter((slot) => slot !== lead);
  const movers = [lead, ...others].map((slot) => ({ slot, power: growth(slot) / growth(lead) }));
  return {
    kind: "runaway",
    movers: movers.filter(({ power }) => Number.isFinite(power) && Math.abs(power) >= LEAST_POWER),
  };
}

/** `isStationary` tells that the run had nothing left to gain, as is the case with redundant parameters too. */
export function walkValleys(
  terrain: Terrain,
  station: Station,
  suspects: readonly number[],
  isStationary: boolean,
): Ending | undefined {
  const { x, qr, cost } = station;
  const moving = suspects.filter((slot) => x[slot] !== 0);
  if (moving.length === 0) return undefined;
  const [nonlinear, linear] = [false, true].map((kind) =>
    moving.filter((slot) => terrain.linear.includes(slot) === kind),
  );
  const lacksRank = isStationary && qr.rank < qr.order.length;
  let plateau: Ending | undefined;
  for (const slot of [...nonlinear.slice(0, MOST_SUSPECTS), ...linear.slice(0, MOST_SUSPECTS)]) {
    const start = terrain.minimumHolding([slot], x, EFFORT);
    if (start.cost === Infinity) continue;
    const valley = new Valley(terrain, slot, start);
    const isOpen = valley.neverRisesOutward();
    const path = isOpen || lacksRank ? valley.pathToRise() : undefined;
    if (isOpen && path && (!lacksRank || valley.regainsRank(path, qr.rank))) return runawayAlong(path, slot);
    const { lowest } = valley;
    if (lowest.cost < cost - valley.marginAt(station) - valley.marginAt(lowest))
      plateau ??= { kind: "plateau", slots: suspects, lower: lowest.x };
  }
  return plateau;
}
