// `auto`: the minimum that the user's start leads to, unless that run is faulty or the search finds a clearly better one.
import type { Visit } from "../methods/trust-region/surface";
import { isFit, startOf } from "../model/model";
import { type Attempt, attempt, inPreferredForm, isSound } from "./attempt";
import type { Course } from "./course";
import { Judge } from "./judge";
import { ProjectedSurface } from "./projection";
import { type Minimum, isSameCost } from "./search/explorer";
import { FOLLOW } from "./search/scout";
import { MOST_SEARCHED, Search } from "./search/search";
import { searchRows, serialCorrelation } from "./search/search-rows";
import { acrossGaps } from "./search/thresholds";
import type { Terrain } from "./terrain";
import { examine } from "./verdict/examine";

const MOST_FINALISTS = 4;
const MOST_ESCAPES = 4;
/** Where the whole table shows a pattern that the sample could have hidden, the search runs again on more rows. */
const SECOND_LOOK = { zoom: 8, correlation: 4, noise: 2.5, rows: 20_000 };

export interface SearchLog {
  readonly linear: readonly number[];
  readonly searched: readonly number[];
  readonly starts: number;
  readonly rows: number;
  /** Best first. Those that were not refined have the cost of the sample, scaled up to all rows. */
  readonly minima: readonly Visit[];
  readonly chosen: Visit;
  /** The run from the user's start, where the answer is another. */
  readonly displaced?: Attempt;
  /** Another minimum that fits about as well. */
  readonly rival?: Visit;
  readonly skipped?: "linear" | "exact" | "too-many" | "only-noise";
}

export interface AutoOutcome {
  readonly verdict: Attempt;
  readonly log: SearchLog;
}

interface Contest {
  readonly winner: Attempt;
  readonly others: readonly Visit[];
  /** The finalists that lost on all rows, sound or not. */
  readonly losers: readonly Attempt[];
}

class AutoRun {
  private search: Search;
  private starts = 0;
  private readonly hasData: boolean;
  private readonly judge: Judge;

  constructor(
    private readonly course: Course,
    private readonly terrain: Terrain,
  ) {
    this.search = new Search(course, terrain);
    this.hasData = course.model.blocks.some(isFit);
    this.judge = new Judge(terrain, this.hasData);
  }

  run(seeds: readonly Float64Array[]): AutoOutcome {
    const own = this.fromOwnStart();
    const skipped = own && this.reasonToSkip(own);
    if (own && skipped) return { verdict: this.finish(own), log: { ...this.log([own]), skipped } };
    let found = this.contest(own, [startOf(this.course.model), ...seeds]);
    if (this.deservesSecondLook(found)) found = this.lookAgain(own, found);
    const { winner, others } = found;
    const displaced = own && winner !== own ? own : undefined;
    const rival = others.find((other) => other !== displaced && this.isRival(other, winner));
    return { verdict: this.finish(winner), log: { ...this.log([winner, ...others]), displaced, rival } };
  }

  /** The first of the minima is the one chosen. */
  private log(minima: readonly Visit[]): SearchLog {
    const { nonlinear } = this.search.anatomy;
    const linear = this.search.anatomy.graph
      .slotsOf(this.terrain.roots)
      .filter((slot) => !nonlinear.includes(slot));
    const sorted = minima.toSorted((a, b) => a.cost - b.cost);
    return {
      linear: linear.sort((a, b) => a - b),
      searched: nonlinear,
      starts: this.starts,
      rows: this.search.terrain.objective.count,
      minima: sorted,
      chosen: minima[0],
    };
  }

  /** A start for the nonlinear parameters is a whole start, since the linear ones follow from it. */
  private fromOwnStart(): Attempt | undefined {
    const { course, terrain } = this;
    const lacksStart = (slot: number): boolean => course.model.unknowns[slot].start === undefined;
    if (this.search.anatomy.nonlinear.some(lacksStart)) return undefined;
    const start = startOf(course.model);
    const open = terrain.linear.filter(lacksStart);
    return this.settle(
      open.length > 0 ? new ProjectedSurface(terrain.objective, terrain.box, open).visit(start).x : start,
      true,
    );
  }

  private reasonToSkip(own: Attempt): SearchLog["skipped"] {
    const { length } = this.search.anatomy.nonlinear;
    if (
      length === 0 &&
      this.search.anatomy.graph.slotsOf(this.terrain.roots).length === this.terrain.linear.length
    )
      return "linear";
    if (!isSound(own)) return undefined;
    if (own.cost <= 100 * this.terrain.noiseAt(own)) return "exact";
    if (length > MOST_SEARCHED) return "too-many";
    return this.leavesOnlyNoise(own) ? "only-noise" : undefined;
  }

  /**
   * So many residuals show a smooth misfit that is too slight for a search on a sample to find. A missed wave can look
   * like noise, though, and so can a misfit along a second column.
   */
  private leavesOnlyNoise({ x }: Attempt): boolean {
    const { objective } = this.terrain;
    const isPlain = objective.terms.every(
      ({ columns, block, rowCount }) => columns.size <= 2 && !block?.loss && rowCount >= SECOND_LOOK.rows,
    );
    return isPlain && !this.search.preference.hasWaves && this.patternAt(x) < SECOND_LOOK.noise;
  }

  private patternAt(x: Float64Array): number {
    return serialCorrelation(searchRows(this.terrain.objective.unmetered(), SECOND_LOOK.rows).residuals(x));
  }

  /** A local run that steps off any saddle or plateau it ends on. */
  private settle(start: Float64Array, isOwn: boolean): Attempt {
    let result = attempt(this.course, this.terrain, start, { recorded: isOwn, isOwn });
    for (let escape = 0; "lower" in result.ending && escape < MOST_ESCAPES; escape++) {
      const next = attempt(this.course, this.terrain, result.ending.lower, { recorded: isOwn, isOwn });
      result = { ...next, unrecorded: [...result.unrecorded, ...next.unrecorded] };
    }
    return result;
  }

  /** Searches the sample, and refines on all rows those minima that could win. */
  private contest(own: Attempt | undefined, seeds: readonly Float64Array[]): Contest {
    const { search } = this;
    const ownOnSample = own && search.seed(own.x);
    for (const seed of seeds) search.seed(seed);
    const classes = search.run();
    this.starts += search.starts;
    const others: Visit[] = [];
    const losers: Attempt[] = [];
    let winner = own;
    let bar = own && isSound(own) ? ownOnSample : undefined;
    let finalists = 0;
    for (const equals of classes) {
      const [leader] = equals;
      const isOwnClass = bar !== undefined && bar === ownOnSample && search.isSameCost(leader, bar);
      if (!this.hasData) others.push(...equals.slice(1));
      if (isOwnClass) continue;
      if (finalists >= MOST_FINALISTS || !this.judge.couldWin(search, leader, bar, winner)) {
        if (leader.settled) others.push({ x: leader.x, cost: leader.cost / search.share });
        continue;
      }
      finalists++;
      const challenger = this.refine(equals);
      const wins = !winner || this.judge.prevails(challenger, winner, winner === own);
      const loser = wins ? winner : challenger;
      if (loser) losers.push(loser);
      if (loser && isSound(loser)) others.push(loser);
      if (wins) [winner, bar] = [challenger, isSound(challenger) ? leader : undefined];
    }
    return { winner: winner ?? this.settle(seeds[0], true), others, losers };
  }

  private refine(equals: readonly Minimum[]): Attempt {
    const { preference, share } = this.search;
    // A point that has not settled may be on its way to infinity, at the same cost as a true minimum.
    const settled = equals.filter(
      (minimum) => minimum.settled && minimum.trail.length < FOLLOW.iterations / 2,
    );
    const chosen = preference.first(
      (settled.length > 0 ? settled : equals).map(({ x, cost, trail }) => ({
        x: preference.tidy(x),
        cost,
        trail,
      })),
    );
    const isSampled = share < 1;
    const scanned = isSampled ? acrossGaps(this.terrain, { x: chosen.x, cost: Infinity }) : chosen;
    // The history shows the search's way down too. On a large table that would cost a pass for each point, so it has just the first.
    const approach = chosen.trail
      .slice(0, isSampled ? 1 : -1)
      .map((x) => this.course.measure(x, this.terrain.objective));
    const result = this.settle(scanned.x, false);
    return { ...result, unrecorded: [...approach, ...result.unrecorded] };
  }

  private deservesSecondLook({ winner, losers }: Contest): boolean {
    if (this.search.share === 1 || winner.cost === Infinity) return false;
    // Where the sample has missed a narrow or faint feature, the minima are bumps of noise, and all fit about as well.
    return (
      !isSound(winner) ||
      losers.some((loser) => this.judge.isCloseBehind(loser, winner)) ||
      this.patternAt(winner.x) > SECOND_LOOK.correlation
    );
  }

  /** Searches more rows. The minima that were refined the first time still count, as they may not be finalists again. */
  private lookAgain(own: Attempt | undefined, first: Contest): Contest {
    this.search = new Search(this.course, this.terrain, SECOND_LOOK.zoom);
    const second = this.contest(own, [first.winner.x]);
    const [kept, other] = this.judge.prevails(first.winner, second.winner, second.winner === own)
      ? [first, second]
      : [second, first];
    const known = [kept.winner, ...kept.others];
    const isNew = (minimum: Attempt): boolean =>
      isSound(minimum) &&
      known.every(({ cost }) => !isSameCost(cost, minimum.cost, this.terrain.noiseAt(minimum)));
    return { ...kept, others: [...kept.others, ...[other.winner, ...other.losers].filter(isNew)] };
  }

  private isRival(other: Visit, winner: Attempt): boolean {
    const { terrain, course } = this;
    if (!this.judge.isAboutAsGood(other, winner)) return false;
    if ("ending" in other) return true;
    // What was not refined has only the sample's word, which is good enough only if the sample is everything.
    if (this.search.share < 1) return false;
    return isSound(
      examine(terrain, { x: other.x, ending: winner.ending }, { unused: course.idleSlots(terrain) }),
    );
  }

  /** Enters the winner in the history, in its preferred form. */
  private finish(winner: Attempt): Attempt {
    const { course, terrain } = this;
    course.replay(winner.unrecorded, terrain.objective);
    const isTidied = isSound(winner) && this.hasData && this.search.anatomy.nonlinear.length <= MOST_SEARCHED;
    return isTidied ? inPreferredForm(course, terrain, this.search.preference, winner) : winner;
  }
}

/** `seeds` are further points worth following, such as the minimum of a related problem. */
export function auto(course: Course, terrain: Terrain, seeds: readonly Float64Array[] = []): AutoOutcome {
  return new AutoRun(course, terrain).run(seeds);
}
