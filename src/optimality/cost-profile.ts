// Profiles the cost along a parameter as a profile likelihood does: holds it at ever larger values, then at ever smaller
// ones, and refits the rest. If the profile never rises outward but does inward, the infimum lies at infinity. If it
// falls somewhere, the point was on a plateau. Parameters that are only redundant leave it flat in both directions.
import { pieceSelectorsOf } from "../graph/roles";
import type { BoundedProblem } from "../methods/bounded-problem";
import type { EvaluatedPoint, LinearizedPoint } from "../methods/linearized-point";
import { minimumHolding } from "../methods/lm/descend";
import type { Runaway, Termination } from "../methods/termination";
import { roundoffLimit } from "../methods/tolerances";
import { indices, isSameList, withEntry, without } from "../numerics/vector";

const REFIT = { iterations: 40, reduction: 1e-13 };
const OUTWARD = { factor: 3, steps: 14, leastSteps: 2 };
const INWARD = { factor: 1 / 4, steps: 40, fineSteps: 6, stepsForRank: 10 };
/** A change of this fraction of the cost cannot come from a refit that stopped a little early. */
const CLEAR_CHANGE = 1e-7;
/** Columns that count as dependent may differ by this many times the round-off. */
const RANK_SLACK = 1e4;
/** The noise at a refitted point is multiplied by this, since the refit stops within its own round-off. */
const REFIT_NOISE = 10;
/** Relative changes of cost: a rise up to `rise` is the refit's own error, and up to `same` no second refit is tried. */
const REFIT_ERROR = { rise: 1e-11, same: 1e-10 };
const MOST_SUSPECTS = 4;
/** Where a run has failed in any case, the profiles only explain it, and no further one begins after so many operations. */
const MOST_WORK = 5e9;
/** A parameter takes part if it changes at least as this power of the leading one. */
const LEAST_POWER = 0.15;

/** Whether every row lies on the same piece of a piecewise formula at both points. */
function haveSamePieces({ objective, graph }: BoundedProblem, a: Float64Array, b: Float64Array): boolean {
  return objective.terms.every((term) =>
    pieceSelectorsOf(graph, term.block?.residual ?? term.node).every((id) => {
      const [atA, atB] = [a, b].map((x) =>
        objective.compiler
          .evaluate(id, term, Float64Array.from([...x, ...objective.settings]))
          .map(Math.sign),
      );
      return isSameList(atA, atB);
    }),
  );
}

class CostProfile {
  /** The best point seen anywhere along it. */
  lowest: EvaluatedPoint;
  private farthest: EvaluatedPoint;

  constructor(
    private readonly problem: BoundedProblem,
    private readonly slot: number,
    private readonly start: EvaluatedPoint,
  ) {
    this.lowest = this.farthest = start;
  }

  /** How far two costs must be apart, one of them this point's, for the difference to be real. */
  marginAt(point: EvaluatedPoint): number {
    return CLEAR_CHANGE * point.cost + REFIT_NOISE * this.problem.noiseAt(point);
  }

  neverRisesOutward(): boolean {
    const path = [this.start];
    for (let step = 1; step <= OUTWARD.steps; step++) {
      const last = path[step - 1];
      if (!this.problem.box.admits(this.slot, OUTWARD.factor * last.x[this.slot])) return false;
      const next = this.extend(path, OUTWARD.factor);
      // Far enough out, a formula overflows or loses all its digits; what was seen before that stands.
      if (next.cost === Infinity) return step > 1;
      const noise = roundoffLimit(this.problem.noiseAt(next)) + REFIT_ERROR.rise * last.cost;
      if (next.cost > last.cost + noise) return false;
      this.farthest = next;
      if (step >= OUTWARD.leastSteps && last.cost - next.cost <= noise + CLEAR_CHANGE * last.cost)
        return !this.skipsMinimum(path.slice(0, 3));
    }
    return true;
  }

  /** The way inward to where the fit is clearly worse, if it ever is before it gets better. */
  pathToRise(): EvaluatedPoint[] | undefined {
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
      const slack = (RANK_SLACK * this.problem.objective.roundoff(next.x)) ** 2;
      if (next.cost > start.cost + margin + this.marginAt(next) + slack)
        return this.skipsMinimum(path.slice(-3)) ? undefined : path;
    }
    return undefined;
  }

  /** Long steps can pass over a minimum, so the part where the cost changes is profiled again in short ones. */
  private skipsMinimum(stretch: readonly EvaluatedPoint[]): boolean {
    const path = [stretch[0]];
    for (let step = 0; step < INWARD.fineSteps * (stretch.length - 1); step++) {
      const next = this.extend(path, INWARD.factor ** (1 / INWARD.fineSteps));
      if (next.cost < this.farthest.cost - this.marginAt(this.farthest) - this.marginAt(next)) return true;
    }
    return false;
  }

  /**
   * Redundant parameters can have a valley that ends, as a + exp(b) does. But it lacks rank all the way, or until a
   * break passes a row.
   */
  regainsRank(inward: readonly EvaluatedPoint[], rank: number): boolean {
    const { problem } = this;
    const hasMoreRank = ({ x }: EvaluatedPoint): boolean => (problem.linearizeAt(x)?.qr.rank ?? 0) > rank;
    const path = [...inward];
    for (let step = 0; step < INWARD.stepsForRank; step++) {
      if (hasMoreRank(path[path.length - 1])) {
        const first = Math.max(1, path.findIndex(hasMoreRank));
        return path.length < 2 || haveSamePieces(problem, path[first - 1].x, path[first].x);
      }
      this.extend(path, INWARD.factor);
    }
    return false;
  }

  /** Adds to `path` the point of the profile where the parameter is `factor` times what it last was. */
  private extend(path: EvaluatedPoint[], factor: number): EvaluatedPoint {
    const { problem, slot } = this;
    const [last, before] = [path[path.length - 1], path[path.length - 2]];
    const value = problem.box.clampValue(slot, factor * last.x[slot]);
    const refit = (guess: Float64Array): EvaluatedPoint =>
      minimumHolding(problem, [slot], withEntry(problem.box.clamp(guess), slot, value), REFIT);
    const onward = refit(
      last.x.map((own, j) =>
        !before ? factor * own : own * before.x[j] > 0 ? own * (own / before.x[j]) : own,
      ),
    );
    const inPlace =
      Math.abs(onward.cost - last.cost) <= REFIT_ERROR.same * last.cost ? onward : refit(last.x);
    const next = onward.cost < inPlace.cost ? onward : inPlace;
    if (next.cost < this.lowest.cost) this.lowest = next;
    path.push(next);
    return next;
  }
}

function runawayAlong(path: readonly EvaluatedPoint[], lead: number): Runaway {
  // The last point is past the straight part of the valley, and the first may be lost in round-off.
  const [outer, inner] = path.slice(-4).map(({ x }) => x);
  const growth = (slot: number): number => Math.log(outer[slot] / inner[slot]);
  const others = indices(outer.length).filter((slot) => slot !== lead);
  const exponents = [lead, ...others].map((slot) => ({ slot, power: growth(slot) / growth(lead) }));
  return {
    kind: "runaway",
    exponents: exponents.filter(({ power }) => Number.isFinite(power) && Math.abs(power) >= LEAST_POWER),
  };
}

/** `isStationary` tells that the run could reduce the cost no further, as is the case with redundant parameters too. */
export function profileSuspects(
  problem: BoundedProblem,
  linearized: LinearizedPoint,
  suspects: readonly number[],
  isStationary: boolean,
): Termination | undefined {
  const { x, qr, cost } = linearized;
  const moving = suspects.filter((slot) => x[slot] !== 0);
  if (moving.length === 0) return undefined;
  const nonlinear = without(moving, problem.linear);
  const linear = without(moving, nonlinear);
  const lacksRank = isStationary && qr.rank < qr.order.length;
  const { counter } = problem.objective;
  const mostPasses = isStationary
    ? Infinity
    : counter.jacobian + MOST_WORK / problem.objective.work("jacobian");
  let plateau: Termination | undefined;
  for (const slot of [...nonlinear.slice(0, MOST_SUSPECTS), ...linear.slice(0, MOST_SUSPECTS)]) {
    if (counter.jacobian > mostPasses) break;
    const start = minimumHolding(problem, [slot], x, REFIT);
    if (start.cost === Infinity) continue;
    const profile = new CostProfile(problem, slot, start);
    const isOpen = profile.neverRisesOutward();
    const path = isOpen || lacksRank ? profile.pathToRise() : undefined;
    if (isOpen && path && (!lacksRank || profile.regainsRank(path, qr.rank))) return runawayAlong(path, slot);
    const { lowest } = profile;
    if (lowest.cost < cost - profile.marginAt(linearized) - profile.marginAt(lowest))
      plateau ??= { kind: "plateau", slots: suspects, lower: lowest.x };
  }
  return plateau;
}
