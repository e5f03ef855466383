// The history of a run, and its best point so far.
import type { SolveOptions } from "../language/run-plan";
import type { Box } from "../methods/box";
import { type EvaluatedPoint, LinearizedPoint } from "../methods/linearized-point";
import type { Details, FinalPoint, Iterate, Iterates } from "../methods/termination";
import type { Formulation } from "../model/formulation";
import { type Model, withFixed } from "../model/model";
import type { Objective } from "../model/objective";
import { distance, isSameList, norm } from "../numerics/vector";
import { type Evaluations, type Figure, type IterationRecord, figure } from "../result/result";
import { runToEnd } from "./loop";

export interface BestPoint extends EvaluatedPoint {
  readonly iteration: number;
}

function figures<Key extends string>(values: Readonly<Record<Key, number>>): Record<Key, Figure> {
  const converted = {} as Record<Key, Figure>;
  for (const key in values) converted[key] = figure(values[key]);
  return converted;
}

/** A problem of more than `whole` parameters records them all at the start, and only the `leading` ones after each step. */
const RECORDED = { whole: 2000, leading: 50 };

function recordedParameters(model: Model, x: Float64Array, iteration: number): Figure[] {
  const { parameters } = model;
  const isWhole = iteration === 0 || parameters.length <= RECORDED.whole;
  return withFixed(isWhole ? model : { ...model, parameters: parameters.slice(0, RECORDED.leading) }, x).map(
    figure,
  );
}

export class IterationLog {
  readonly history: IterationRecord[] = [];
  last?: Iterate;
  /** What a cancelled run reports. */
  best?: BestPoint;
  private readonly plain: Objective;

  constructor(
    private readonly formulation: Formulation,
    private readonly box: Box,
    private readonly observe?: (record: IterationRecord) => void,
  ) {
    this.plain = formulation.plain().uncounted();
  }

  /** Runs a method on `objective`, and records its iterates. */
  run(iterates: Iterates, start: Float64Array, objective: Objective, options: SolveOptions): FinalPoint {
    let isFirst = true;
    const end = runToEnd(iterates, start, options, (iterate) => {
      if (!(isFirst && this.isAt(iterate.x))) this.record(iterate, objective);
      isFirst = false;
    });
    if (this.history.length === 0) this.recordPoint(start, objective);
    return end;
  }

  /** Records the iterates of a run that was made without a record. */
  recordAll(iterates: readonly Iterate[], objective: Objective): void {
    for (const iterate of iterates) if (!this.isAt(iterate.x)) this.record(iterate, objective);
  }

  /** A point that was reached outside the loop, as an iterate. */
  measure(x: Float64Array, objective: Objective): Iterate {
    const linearization = objective.uncounted().linearize(x);
    const linearized = LinearizedPoint.at(x, linearization, this.box);
    const gradientNorm = linearized ? norm(linearized.gradient) : NaN;
    return { x, cost: linearization.cost, gradientNorm, evaluations: this.evaluations() };
  }

  /** Records such a point, for example the end of a stage. */
  recordPoint(x: Float64Array, objective: Objective, details?: Details): void {
    this.record({ details, ...this.measure(x, objective) }, objective);
  }

  updateBest({ x, cost }: EvaluatedPoint): void {
    if (Number.isFinite(cost) && !(this.best && this.best.cost <= cost))
      this.best = { x, cost, iteration: this.history.length - 1 };
  }

  evaluations(): Evaluations {
    const { residual, jacobian } = this.formulation.counter;
    return { residual, jacobian };
  }

  private isAt(x: Float64Array): boolean {
    return this.last !== undefined && isSameList(this.last.x, x);
  }

  /** Whether the objective is the sum of squares that the history shows. */
  private isPlain({ terms }: Objective): boolean {
    const plain = this.plain.terms;
    return terms.length === plain.length && terms.every(({ node }, k) => node === plain[k].node);
  }

  private record(iterate: Iterate, objective: Objective): void {
    const { x, cost, gradientNorm, details, precise } = iterate;
    const record: IterationRecord = {
      iteration: this.history.length,
      rss: figure(this.isPlain(objective) ? cost : this.plain.cost(x)),
      gradientNorm: figure(gradientNorm),
      stepNorm: figure(precise ? 10 ** precise.log10.stepNorm : this.last && distance(x, this.last.x)),
      parameters: recordedParameters(this.formulation.model, x, this.history.length),
      evaluations: iterate.evaluations ?? this.evaluations(),
      details: details && figures(details),
      log10: precise && figures(precise.log10),
    };
    this.history.push(record);
    this.last = iterate;
    this.updateBest(iterate);
    this.observe?.(record);
  }
}
