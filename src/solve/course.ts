// The one loop that runs a method: it keeps the history, and applies the user's tolerances and limit.
import type { RunPlan, SolveOptions } from "../language/run-plan";
import { distance, isSameList, norm } from "../linalg/vector";
import { Box } from "../methods/box";
import type { Details, Ending, Iterate, Iterates } from "../methods/ending";
import { Station } from "../methods/trust-region/station";
import { Formulation, type Variant } from "../model/formulation";
import { type Model, withFixed } from "../model/model";
import type { Objective } from "../model/objective";
import { type Evaluations, type Figure, type IterationRecord, figure } from "../result/result";
import { type Monitor, meterFor } from "./monitor";
import { Terrain } from "./terrain";

export const DEFAULT_MAX_ITERATIONS = 1000;

/** Where a run, or a stage of one, stopped, and why. */
export interface Stop {
  readonly x: Float64Array;
  readonly ending: Ending;
}

function figures<Key extends string>(values: Readonly<Record<Key, number>>): Record<Key, Figure> {
  const converted = {} as Record<Key, Figure>;
  for (const key in values) converted[key] = figure(values[key]);
  return converted;
}

export function hasTolerances(options: SolveOptions): boolean {
  return (options.gradient_tolerance ?? options.step_tolerance ?? options.rss_tolerance) !== undefined;
}

function toleranceTest(
  options: SolveOptions,
  iterate: Iterate,
  before: Iterate | undefined,
): Ending | undefined {
  if (!hasTolerances(options)) return undefined;
  const stepNorm = iterate.precise
    ? 10 ** iterate.precise.log10.stepNorm
    : before && distance(iterate.x, before.x);
  const tests = [
    { name: "‖g‖", value: iterate.gradientNorm, threshold: options.gradient_tolerance },
    { name: "‖Δx‖", value: stepNorm ?? NaN, threshold: options.step_tolerance },
    {
      name: "|Δrss|",
      value: Math.abs(iterate.cost - (before?.cost ?? NaN)),
      threshold: options.rss_tolerance,
    },
  ];
  const met = tests.flatMap(({ name, value, threshold }) =>
    threshold === undefined ? [] : [{ name, value, threshold }],
  );
  return met.every(({ value, threshold }) => value <= threshold)
    ? { kind: "converged", test: "tolerances", met }
    : undefined;
}

/** Takes iterates until one ends the run. `start` stands if there is none at all. */
export function follow(
  iterates: Iterates,
  start: Float64Array,
  options: SolveOptions,
  see?: (iterate: Iterate) => void,
): Stop {
  const limit = options.max_iterations ?? DEFAULT_MAX_ITERATIONS;
  let before: Iterate | undefined;
  for (let iteration = 0; ; iteration++) {
    const next = iterates.next();
    if (next.done) return { x: before?.x ?? start, ending: next.value };
    const iterate = next.value;
    see?.(iterate);
    const hasFailed = iterate.ending !== undefined && iterate.ending.kind !== "converged";
    const ending = hasFailed ? iterate.ending : (toleranceTest(options, iterate, before) ?? iterate.ending);
    if (ending) return { x: iterate.x, ending };
    if (iteration >= limit) return { x: iterate.x, ending: { kind: "iteration-limit", limit } };
    before = iterate;
  }
}

/** One run of a plan: its problem, its counts and its history. */
export class Course {
  readonly box: Box;
  readonly history: IterationRecord[] = [];
  last?: Iterate;
  /** What a cancelled run reports. */
  best?: { readonly x: Float64Array; readonly cost: number; readonly iteration: number };
  private readonly plain: Objective;

  constructor(
    readonly model: Model,
    readonly plan: RunPlan,
    readonly monitor: Monitor,
    readonly formulation = new Formulation(model, meterFor(monitor)),
  ) {
    this.box = Box.around(model.unknowns);
    this.plain = formulation.plain().unmetered();
  }

  /** A course for preliminary work, which counts towards this one but stays out of its history. */
  aside(): Course {
    const { model, plan, monitor, formulation } = this;
    return new Course(
      model,
      plan,
      { cancelled: () => monitor.cancelled(), progress: (progress) => monitor.progress?.(progress) },
      formulation,
    );
  }

  /** Runs a method on `objective`, and records its iterates. */
  follow(iterates: Iterates, start: Float64Array, objective: Objective): Stop {
    const isPlain = this.isPlain(objective);
    let isFirst = true;
    const stop = follow(iterates, start, this.plan.options, (iterate) => {
      if (!(isFirst && this.isAt(iterate.x))) this.record(iterate, isPlain);
      isFirst = false;
    });
    if (this.history.length === 0) this.mark(start, objective);
    return stop;
  }

  /** Records the iterates of a run that was first made off the record. */
  replay(iterates: readonly Iterate[], objective: Objective): void {
    const isPlain = this.isPlain(objective);
    for (const iterate of iterates) if (!this.isAt(iterate.x)) this.record(iterate, isPlain);
  }

  /** A point that was reached outside the loop, as an iterate. */
  measure(x: Float64Array, objective: Objective): Iterate {
    const linearization = objective.unmetered().linearize(x);
    const station = Station.at(x, linearization, this.box);
    return {
      x,
      cost: linearization.cost,
      gradientNorm: station ? norm(station.gradient) : NaN,
      evaluations: this.evaluations(),
    };
  }

  /** Records such a point: the end of a stage, say. */
  mark(x: Float64Array, objective: Objective, details?: Details): void {
    this.record({ details, ...this.measure(x, objective) }, this.isPlain(objective));
  }

  offer(x: Float64Array, cost: number): void {
    if (Number.isFinite(cost) && !(this.best && this.best.cost <= cost))
      this.best = { x, cost, iteration: this.history.length - 1 };
  }

  /** The objective within its bounds, for work after the run, whose passes are not the method's to pay for. */
  terrainOf(variant: Variant): Terrain {
    return new Terrain(this.formulation.objective(variant).unmetered(), this.box);
  }

  evaluations(): Evaluations {
    const { residual, jacobian } = this.formulation.meter;
    return { residual, jacobian };
  }

  /** The parameters that nothing mentions. With α and no `penalty` line, the penalty mentions them all. */
  idleSlots({ objective }: Terrain): readonly number[] {
    return objective.terms.every(({ block }) => block) ? this.model.unused : [];
  }

  private isAt(x: Float64Array): boolean {
    return this.last !== undefined && isSameList(this.last.x, x);
  }

  /** Whether the objective is the sum of squares that the history shows. */
  private isPlain({ terms }: Objective): boolean {
    const plain = this.plain.terms;
    return terms.length === plain.length && terms.every(({ node }, k) => node === plain[k].node);
  }

  private record(iterate: Iterate, isPlain: boolean): void {
    const { x, cost, gradientNorm, details, precise } = iterate;
    const record: IterationRecord = {
      iteration: this.history.length,
      rss: figure(isPlain ? cost : this.plain.cost(x)),
      gradientNorm: figure(gradientNorm),
      stepNorm: figure(precise ? 10 ** precise.log10.stepNorm : this.last && distance(x, this.last.x)),
      parameters: withFixed(this.model, x).map(figure),
      evaluations: iterate.evaluations ?? this.evaluations(),
      details: details && figures(details),
      log10: precise && figures(precise.log10),
    };
    this.history.push(record);
    this.last = iterate;
    this.offer(x, cost);
    this.monitor.iteration?.(record);
  }
}
