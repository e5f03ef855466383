// The starts and descents of the search, for a model with differential equations.
//
// A descent works in logarithms and at a loose tolerance, with a cap on the steps of an integration. Every other one fits
// the early rows first, and lets the window of time grow, which keeps an oscillator in phase with its data. Only a point
// that may be among the best is then finished at a tight tolerance.
import { hasParameters } from "../../graph/queries";
import { isCurve } from "../../kernel/external/curve";
import type { StateFunction } from "../../kernel/external/ode/system";
import { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { type Descent, type DescentLimits, descend } from "../../methods/lm/descend";
import type { Evaluator } from "../../methods/lm/evaluator";
import { projectedEvaluator } from "../../methods/lm/variable-projection";
import { observedOf } from "../../model/model";
import { pickRows } from "../../model/rows";
import type { Accuracy } from "../../numerics/ode/problem";
import type { Random } from "../../numerics/random";
import { indices, quantile, sumOfSquares } from "../../numerics/vector";
import { LogarithmicCoordinates } from "./logarithmic";
import { readingsOf, stateCallsOf } from "./readings";
import { SizeDraw } from "./size-draw";

/** Each has a tolerance, and a multiple of the steps that the rows and the events call for. */
const LEVELS = {
  loose: { tolerance: 1e-4, steps: 1 },
  patient: { tolerance: 1e-6, steps: 20 },
  tight: { tolerance: 1e-9, steps: 40 },
};
/** A loose integration takes this share of the work of a full one. Past so many parameters, the budget grows with their square. */
const BUDGET = { looseShare: 0.1, parameters: 6, mostAllowance: 4 };
/** The steps that an integration may take, for the rows and the events of one experiment. */
const STEPS = { base: 300, perRow: 6, perEvent: 10 };
/** For each part of a descent, in the order in which they come. The last two are at the tight tolerance. */
const LIMITS = {
  window: { iterations: 4, reduction: 1e-2 },
  screening: { iterations: 8, reduction: 1e-4 },
  descent: { iterations: 30, reduction: 1e-4 },
  check: { iterations: 6, reduction: 1e-9 },
  finish: { iterations: 20, reduction: 1e-9 },
};
/** A start goes on past screening, and past its descent, if it is within these factors of the best cost. */
const PROMISE = { screened: 4, descended: 1.3 };
/** One start in so many is not screened, and one in so many may take many steps. */
const EVERY = { unscreened: 5, patient: 16 };
/** The windows hold these fractions of the rows, but no fewer than so many for each parameter. */
const WINDOWS = { fractions: [1 / 12, 1 / 6, 1 / 3, 2 / 3], rowsPerParameter: 1.5 };
/** A start is the best of up to so many draws. */
const DRAWS = 6;
/** The chances that a start keeps the user's values, and that it is a change to a known minimum. */
const CHANCE = { given: 0.3, nearMinimum: 0.35, swap: 0.25 };
/** A loose descent has found a known minimum again if its cost and its coordinates are this close. */
const KNOWN = { cost: 2e-3, coordinate: 0.1 };
/** A change of 1 in a logarithm counts for at least this fraction of the residuals' length in the trust region. */
const LEAST_SCALE = 1;
/** The error of an integration changes smoothly with the parameters, so only this share of the tolerance acts as noise. */
const SMOOTH_ERROR = 0.01;

interface Level {
  readonly problem: BoundedProblem;
  readonly evaluator: Evaluator;
}

/** The user's starts, and the slots that have none. */
interface Given {
  readonly x: Float64Array;
  readonly open: readonly number[];
}

export class StateSearch {
  private readonly sizes: SizeDraw;
  private readonly coordinates: LogarithmicCoordinates;
  private readonly levels: Record<keyof typeof LEVELS, Level>;
  private readonly windows: readonly Level[];
  /** The length of the weighted data, which the error of an integration is a fraction of. */
  private readonly dataLength: number;

  /** Undefined for a model with no states. */
  static of(problem: BoundedProblem): StateSearch | undefined {
    return stateCallsOf(problem.graph, problem.roots).length > 0 ? new StateSearch(problem) : undefined;
  }

  private constructor(private readonly problem: BoundedProblem) {
    this.sizes = new SizeDraw(problem);
    this.coordinates = new LogarithmicCoordinates(rowsUpTo(problem, Infinity), this.sizes.typicalSizes());
    this.dataLength = dataLengthOf(problem);
    const level = ({ tolerance, steps }: (typeof LEVELS)["loose"]): Level =>
      this.levelOf(
        this.coordinates.problemAt((fn) => this.accuracyOf(fn, tolerance, steps)),
        tolerance,
      );
    this.levels = { loose: level(LEVELS.loose), patient: level(LEVELS.patient), tight: level(LEVELS.tight) };
    const { objective } = problem;
    const times = Float64Array.from(
      objective.terms.flatMap((term) => [...(readingsOf(objective, term)?.times ?? [])]),
    ).sort();
    this.windows = WINDOWS.fractions
      .filter((fraction) => fraction * times.length >= WINDOWS.rowsPerParameter * this.sizes.families.length)
      .map((fraction) =>
        this.levelOf(rowsUpTo(this.levels.loose.problem, quantile(times, fraction)), LEVELS.loose.tolerance),
      );
  }

  /** What a pass takes of the search's budget. All fits share one loose integration, and many parameters earn more passes. */
  get passWork(): number {
    const { objective } = this.problem;
    const allowance = Math.min(
      BUDGET.mostAllowance,
      Math.max(1, this.sizes.families.length / BUDGET.parameters) ** 2,
    );
    return (BUDGET.looseShare * objective.work("jacobian")) / objective.terms.length / allowance;
  }

  /** From a given point, to the tight tolerance. */
  descendFrom(x: Float64Array): Descent {
    const { patient, tight } = this.levels;
    const rough = run(patient, patient.problem.box.clamp(this.coordinates.toSearch(x)), LIMITS.descent);
    return this.inModelCoordinates(joined(rough, run(tight, rough.x, LIMITS.finish)));
  }

  /** The start of that number. Its cost is infinite if it is dropped. */
  runStart(index: number, minima: readonly EvaluatedPoint[], given: Given, random: Random): Descent {
    const isPatient =
      index % EVERY.patient === EVERY.patient - 1 || (minima.length === 0 && index >= EVERY.patient);
    const level = isPatient ? this.levels.patient : this.levels.loose;
    const isNearMinimum = minima.length > 0 && random() < CHANCE.nearMinimum;
    const windows = index % 2 === 1 && !isNearMinimum && !isPatient ? this.windows : [];
    const draw = (): Float64Array => (isNearMinimum ? this.near(minima, random) : this.fresh(given, random));
    let u = this.bestOf(windows[1] ?? level, draw, isNearMinimum ? 1 : Math.ceil(random() * DRAWS));
    for (const window of windows) u = run(window, u, LIMITS.window).x;
    const isWithin = (factor: number, { cost }: EvaluatedPoint): boolean =>
      Math.sqrt(cost) <
      Math.sqrt(factor * (minima[0]?.cost ?? Infinity)) + 10 * LEVELS.loose.tolerance * this.dataLength;
    let descent = run(level, u, LIMITS.screening);
    if (
      !descent.isStationary &&
      descent.cost < Infinity &&
      (isWithin(PROMISE.screened, descent) || index % EVERY.unscreened === 0)
    )
      descent = joined(descent, run(level, descent.x, LIMITS.descent));
    if (!isWithin(PROMISE.descended, descent)) return { ...this.inModelCoordinates(descent), cost: Infinity };
    const known = minima.find((minimum) => this.isSame(minimum, descent));
    if (known) return { ...known, isStationary: descent.isStationary, path: [known.x] };
    const checked = joined(descent, run(this.levels.tight, descent.x, LIMITS.check));
    // A point that is neither a minimum nor the best is in a long valley, which would be dear to follow at this tolerance.
    const goesOn = !checked.isStationary && checked.cost < (1 - KNOWN.cost) * (minima[0]?.cost ?? 0);
    return this.inModelCoordinates(
      goesOn ? joined(checked, run(this.levels.tight, checked.x, LIMITS.finish)) : checked,
    );
  }

  private fresh({ x: starts, open }: Given, random: Random): Float64Array {
    const x = this.sizes.draw(random);
    const keepsGiven = open.length > 0 && random() < CHANCE.given;
    return keepsGiven ? x.map((value, slot) => (open.includes(slot) ? value : starts[slot])) : x;
  }

  /** One of the best minima, with two parameters swapped, as rates in a chain often can be, or with a few drawn anew. */
  private near(minima: readonly EvaluatedPoint[], random: Random): Float64Array {
    const { x } = minima[Math.floor(random() ** 3 * minima.length)];
    const { box, linear } = this.problem;
    const free = this.sizes.families
      .map((slots) => slots.filter((slot) => !box.holds(slot) && !linear.includes(slot)))
      .filter(({ length }) => length > 0);
    const any = (): readonly number[] => free[Math.floor(random() * free.length)];
    const moved = x.slice();
    const [a, b] = [any(), any()];
    if (a !== b && random() < CHANCE.swap) {
      a.forEach((slot, k) => (moved[slot] = x[b[k % b.length]]));
      b.forEach((slot, k) => (moved[slot] = x[a[k % a.length]]));
      return box.clamp(moved);
    }
    const drawn = this.sizes.draw(random);
    const changed = [a, ...indices(Math.floor(random() ** 2 * free.length)).map(any)];
    for (const slot of changed.flat()) moved[slot] = drawn[slot];
    return moved;
  }

  private bestOf({ problem, evaluator }: Level, draw: () => Float64Array, count: number): Float64Array {
    const points = indices(count).map(() => problem.box.clamp(this.coordinates.toSearch(draw())));
    if (count === 1) return points[0];
    const costs = points.map((u) => evaluator.evaluate(u).cost);
    return points[
      costs.reduce((best, cost, k) => (cost < costs[best] || Number.isNaN(costs[best]) ? k : best), 0)
    ];
  }

  private isSame(minimum: EvaluatedPoint, { x: u, cost }: EvaluatedPoint): boolean {
    const { linear } = this.levels.loose.problem;
    return (
      Math.abs(cost - minimum.cost) <= KNOWN.cost * cost &&
      this.coordinates
        .toSearch(minimum.x)
        .every((value, slot) => linear.includes(slot) || Math.abs(value - u[slot]) <= KNOWN.coordinate)
    );
  }

  private inModelCoordinates({ x, cost, isStationary, path }: Descent): Descent {
    const { coordinates } = this;
    return { x: coordinates.toModel(x), cost, isStationary, path: path.map((u) => coordinates.toModel(u)) };
  }

  private accuracyOf({ system, accuracy }: StateFunction, tolerance: number, multiple: number): Accuracy {
    const { graph, experiments } = system;
    const knots = graph.externals.reduce(
      (sum, { fn }) => sum + (isCurve(fn) ? fn.spline.knots.length : 0),
      0,
    );
    const events = knots + Math.max(...experiments.map(({ jumps }) => jumps.length));
    const steps =
      STEPS.base +
      (STEPS.perRow * this.problem.objective.count) / experiments.length +
      STEPS.perEvent * events;
    return { tolerance, maxSteps: Math.min(accuracy.maxSteps, Math.ceil(multiple * steps)) };
  }

  /** The error is taken from the tolerance, since measuring it would cost another integration. */
  private levelOf(problem: BoundedProblem, tolerance: number): Level {
    const evaluator = Object.assign(projectedEvaluator(problem.objective, problem.box, problem.linear), {
      roundoff: () => SMOOTH_ERROR * tolerance * this.dataLength,
      leastScale: LEAST_SCALE,
    });
    return { problem, evaluator };
  }
}

function run({ problem, evaluator }: Level, from: Float64Array, limits: DescentLimits): Descent {
  return descend(evaluator, problem.box, from, limits);
}

function joined(first: Descent, second: Descent): Descent {
  return { ...second, path: [...first.path.slice(0, -1), ...second.path] };
}

/** The rows that read a state by that time, with those of one experiment together. */
function rowsUpTo(problem: BoundedProblem, time: number): BoundedProblem {
  const { objective, box } = problem;
  const terms = objective.terms.map((term) => {
    const readings = readingsOf(objective, term);
    if (!readings) return term;
    const { times, experiments } = readings;
    const rows = indices(term.rowCount).filter((row) => !(times[row] > time));
    return {
      ...term,
      ...pickRows(
        term.columns,
        rows.sort((a, b) => experiments[a] - experiments[b]),
      ),
    };
  });
  return new BoundedProblem(objective.withTerms(terms.filter(({ rowCount }) => rowCount > 0)), box);
}

function dataLengthOf({ objective, graph }: BoundedProblem): number {
  let squares = 0;
  for (const term of objective.terms) {
    const observed = observedOf(graph, term.block);
    if (!term.block || observed === undefined || hasParameters(graph, term.block.weight)) continue;
    squares += sumOfSquares(
      objective.compiler.evaluate(graph.apply("mul", observed, term.block.weight), term),
    );
  }
  return Math.sqrt(squares);
}
