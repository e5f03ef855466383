// The margins by which `auto` compares minima.
import type { Visit } from "../methods/trust-region/surface";
import { type Attempt, isSound } from "./attempt";
import type { Search } from "./search/search";
import { samplingError } from "./search/search-rows";
import type { Descent, Terrain } from "./terrain";

/** Differences of cost, in units of the residual variance. */
const MARGIN = {
  /** Displaces the minimum that the user's start leads to. */
  significant: 4,
  /** Makes a fit at infinity displace a sound one; a spike through one noisy row gains less. */
  overwhelming: 16,
  /** Below it, two minima are as good as one. */
  distinct: 1e-3,
  /** Within it, another minimum is worth a mention. */
  rival: 6,
  /** Within it, the order of two minima on a sample may not be their order on all rows. */
  sampling: 25,
};
const SAMPLING_ERRORS = 6;

export class Judge {
  constructor(
    private readonly terrain: Terrain,
    private readonly hasData: boolean,
  ) {}

  prevails(challenger: Attempt, holder: Attempt, holderIsOwn: boolean): boolean {
    if (isSound(challenger) === isSound(holder))
      return this.beats(challenger, holder, holderIsOwn && isSound(holder) ? MARGIN.significant : 0);
    return isSound(challenger)
      ? !this.beats(holder, challenger, MARGIN.overwhelming)
      : this.beats(challenger, holder, MARGIN.overwhelming);
  }

  /** Whether a minimum of the search is worth refining. `bar` is where the winner so far lies on the same rows. */
  couldWin(
    { terrain, share }: Search,
    minimum: Descent,
    bar: Descent | undefined,
    winner: Attempt | undefined,
  ): boolean {
    const variance = this.varianceAt(terrain, minimum.cost);
    if (bar) {
      if (minimum.cost < bar.cost) return true;
      if (share === 1 || !(minimum.cost < bar.cost + MARGIN.sampling * variance)) return false;
      // Minima that differ only on rows that the sample has all of are told apart without doubt.
      const doubt = SAMPLING_ERRORS * samplingError(terrain.objective, minimum.x, bar.x);
      return minimum.cost < bar.cost + (doubt + MARGIN.rival * share * variance);
    }
    const slack =
      share < 1 ? 0.5 * minimum.cost : MARGIN.overwhelming * variance + 100 * terrain.noiseAt(minimum);
    return !winner || minimum.cost <= winner.cost * share + slack;
  }

  /** Whether it is another minimum, and one that a sample can hardly tell from the winner. */
  isCloseBehind(loser: Attempt, winner: Attempt): boolean {
    const margin = MARGIN.sampling * this.varianceAt(this.terrain, winner.cost);
    return this.beats(winner, loser, MARGIN.distinct) && loser.cost < winner.cost + margin;
  }

  isAboutAsGood(other: Visit, winner: Attempt): boolean {
    const { terrain } = this;
    const noise = 100 * terrain.noiseAt(winner);
    const excess = other.cost - winner.cost;
    const differs = this.hasData
      ? Math.abs(excess) > 1e-6 * winner.cost + noise
      : other.x.some(
          (value, slot) =>
            Math.abs(value - winner.x[slot]) > 1e-2 * (Math.abs(value) + Math.abs(winner.x[slot])) + 1e-3,
        );
    return (
      isSound(winner) && differs && !(excess > MARGIN.rival * this.varianceAt(terrain, winner.cost) + noise)
    );
  }

  /** What a difference of cost is measured against. Equations have no noise, so there any real difference counts. */
  private varianceAt({ objective }: Terrain, cost: number): number {
    const freedom = objective.count - objective.size;
    return this.hasData && freedom > 0 ? cost / freedom : 1e-6 * cost;
  }

  private beats(challenger: Attempt, holder: Attempt, margin: number): boolean {
    if (holder.cost === Infinity) return challenger.cost < Infinity;
    const noise = 100 * Math.min(this.terrain.noiseAt(holder), this.terrain.noiseAt(challenger));
    return (
      holder.cost - challenger.cost >
      margin * this.varianceAt(this.terrain, challenger.cost) + 1e-9 * holder.cost + noise
    );
  }
}
