// Multistart: descends from many starts, drops poor ones early, and keeps the best minima.
// Its effort is bounded by counts, never by the clock, so the same problem always gets the same search.
import type { BoundedProblem } from "../methods/bounded-problem";
import type { LinearizedPoint } from "../methods/linearized-point";
import { type Descent, descend } from "../methods/lm/descend";
import type { Evaluator } from "../methods/lm/evaluator";
import { SAME_VALUE, isSameCost, isZeroCost } from "../methods/tolerances";
import { PASS_OVERHEAD } from "../model/objective";
import { assuredCost, hasUnderflowed } from "../optimality/arithmetic";
import { tendsToTrivialFit, trivialFitAt } from "../optimality/trivial";
import { scanBreakpoints } from "./breakpoints";
import { serialCorrelation } from "./search-rows";
import type { SeparableStructure } from "./separable-structure";
import {
  FULL_DESCENT,
  START_JOB,
  type SamplingOptions,
  readResult,
  resultWidth,
  searchEvaluator,
  startSetupOf,
} from "./starts/run-start";
import { StateSearch } from "./states/state-search";

/** So many starts are drawn from the same known minima, on any number of threads. `passes` is the work that threads share. */
const BATCH = { starts: 4, passes: 40 };
const MOST_KEPT = { inAll: 24, ofOneCost: 8 };
/** The operations, and the starts, that a whole search may take. */
const BUDGET = { work: 1.5e9, starts: 2000 };
/** The starts that follow the last improvement: a base, and more for each nonlinear parameter. */
const FURTHER_STARTS = { base: 10, perParameter: 7 };
/** They are multiplied while there is no minimum, while the best looks unfinished, and while it has had few hits. */
const DOUBT = { noMinimum: 10, unfinished: 5, fewHits: 2.5, enoughHits: 5 };
/** The serial correlation of the residuals, in standard deviations, above which a fit looks unfinished. */
const UNFINISHED_CORRELATION = 2;
/** A descent that is not yet stationary is an improvement only if it leaves less than this fraction of the best cost. */
const IMPROVEMENT = 0.999;
/** Near a limit at infinity, round-off would make all costs look the same. So noise is capped by these fractions. */
const NOISE_CAP = { ofCost: 1e-9, ofPreviousCost: 1e-24 };

export interface Minimum extends Descent {
  /** How many starts ended at this cost. */
  hits: number;
}

export interface MultistartSetup extends SamplingOptions {
  readonly problem: BoundedProblem;
  readonly structure: SeparableStructure;
  report(done: number, total: number): void;
}

/** Far out on a tail, the squares or the residuals themselves underflow to zero, which is no root. */
function isUnderflow(linearized: LinearizedPoint | undefined): boolean {
  return !linearized || linearized.qr.rank === 0 || hasUnderflowed(linearized);
}

/** A point at which the formula holds for any data, or on the way to one, would put every sound minimum out of reach. */
function isSpurious(problem: BoundedProblem, { x, cost, isStationary }: Descent): boolean {
  if (!(cost < Infinity) || (cost === 0 && isUnderflow(problem.linearizeAt(x)))) return true;
  return trivialFitAt(problem, x) !== undefined || (!isStationary && tendsToTrivialFit(problem, x));
}

export class Multistart {
  /** Best first. Several points of equal cost are kept, since any of them may be the canonical one. */
  readonly minima: Minimum[] = [];
  starts = 0;
  private readonly evaluator: Evaluator;
  private readonly states: StateSearch | undefined;
  private improvedAt = 0;
  private noise = 0;
  private looksUnfinished = true;

  constructor(readonly setup: MultistartSetup) {
    this.evaluator = searchEvaluator(setup.problem);
    this.states = StateSearch.of(setup.problem);
  }

  /** Descends from a given point, and keeps the result like any other. */
  descendFrom(x: Float64Array): Descent {
    const descent =
      this.states?.descendFrom(x) ?? descend(this.evaluator, this.setup.problem.box, x, FULL_DESCENT);
    this.keep(descent);
    return descent;
  }

  /** `share` is the part of a whole search's budget that this one may take. */
  run(share = 1, mostStarts = BUDGET.starts): void {
    const { problem, structure, report, given, seed, round } = this.setup;
    const { counter, compiler, size } = problem.objective;
    const passWork = (this.states?.passWork ?? problem.objective.work("jacobian")) + PASS_OVERHEAD;
    const mostPasses = counter.residual + (share * BUDGET.work) / passWork;
    const setup = startSetupOf(problem, { given, seed, round });
    const runStart = START_JOB.prepare(setup, () => counter.checkpoint());
    const batch = {
      job: START_JOB,
      setup,
      count: BATCH.starts,
      width: resultWidth(size),
      work: BATCH.passes * passWork,
    };
    const total = (): number => Math.min(this.startsNeeded(), mostStarts);
    if (structure.nonlinear.length === 0) return;
    report(0, total());
    for (;;) {
      const input = { first: this.starts, minima: this.minima.map(({ x, cost }) => ({ x, cost })) };
      for (const numbers of compiler.workload.pool.run({ ...batch, input }, runStart)) {
        const { descent, residual, jacobian } = readResult(numbers, size);
        counter.residual += residual;
        counter.jacobian += jacobian;
        this.keep(descent);
        if (++this.starts >= total() || counter.residual >= mostPasses) return;
        report(this.starts, total());
      }
    }
  }

  private startsNeeded(): number {
    const dimension = this.setup.structure.nonlinear.length;
    const [best] = this.minima;
    const doubt = best
      ? (this.looksUnfinished ? DOUBT.unfinished : 1) * (best.hits < DOUBT.enoughHits ? DOUBT.fewHits : 1)
      : DOUBT.noMinimum;
    return (
      this.improvedAt + Math.ceil(doubt * (FURTHER_STARTS.base + FURTHER_STARTS.perParameter * dimension))
    );
  }

  private keep(reached: Descent): void {
    const { problem } = this.setup;
    if (isSpurious(problem, reached)) return;
    // The error of an integration is known only roughly, and adding it would make one minimum look like many.
    const found = this.states ? reached : { ...reached, cost: assuredCost(problem, reached) };
    const [best] = this.minima;
    const descent = !best || found.cost < best.cost ? this.asNewBest(found, best) : found;
    const equals = this.minima.filter(({ cost }) => isSameCost(cost, descent.cost, this.noise));
    for (const equal of equals) equal.hits++;
    const isKnown = equals.some(({ x }) =>
      x.every((value, slot) => Math.abs(value - descent.x[slot]) <= SAME_VALUE * Math.abs(value)),
    );
    if (isKnown || equals.length >= MOST_KEPT.ofOneCost) return;
    this.minima.push({ ...descent, hits: equals[0]?.hits ?? 1 });
    this.minima.sort((a, b) => a.cost - b.cost).splice(MOST_KEPT.inAll);
  }

  /** Scans the breakpoints of a new best point, and updates what the stopping rule knows. */
  private asNewBest(found: Descent, previous: Minimum | undefined): Descent {
    const { problem } = this.setup;
    const isImprovement =
      !previous ||
      (!isSameCost(found.cost, previous.cost, this.noise) &&
        (found.cost < IMPROVEMENT * previous.cost || found.isStationary));
    const scanned = isImprovement ? scanBreakpoints(problem, found) : found;
    const descent = scanned === found ? found : descend(this.evaluator, problem.box, scanned.x, FULL_DESCENT);
    const noise = problem.noiseAt(descent);
    const cap = Math.max(
      NOISE_CAP.ofCost * descent.cost,
      NOISE_CAP.ofPreviousCost * (previous?.cost ?? Infinity),
    );
    this.noise = descent.isStationary ? Math.min(noise, cap) : 0;
    this.looksUnfinished =
      !isZeroCost(descent.cost, noise) &&
      (!descent.isStationary ||
        serialCorrelation(problem.objective.residuals(descent.x)) > UNFINISHED_CORRELATION);
    if (isImprovement) this.improvedAt = this.starts;
    return descent;
  }
}
