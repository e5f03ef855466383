// Carries out one plan: settles α and the scales of losses where those are to be chosen, then runs the method.
import type { RunPlan } from "../language/run-plan";
import { Formulation, type Variant } from "../model/formulation";
import { ONE_FIT } from "../model/kernel/compiler";
import { type Model, startOf } from "../model/model";
import { ONE_THREAD, type Pool } from "../model/pool";
import { type Regularization, figure } from "../result/result";
import { alphaStage } from "./alpha-stage";
import { type SearchLog, auto } from "./auto";
import { Course, type Stop, follow } from "./course";
import { lmRun } from "./lm-run";
import { localRun } from "./local";
import { needsScales, scalesAt, settleScales } from "./loss-scale";
import { type Monitor, meterFor, unlessCancelled } from "./monitor";
import { paperIterates, paperRun, paperTerrain } from "./paper-run";
import { type AlphaChoice, AlphaPath, type PathProblem, balancingAlpha } from "./regularization";
import { robustSeeds } from "./robust-seeds";
import { Terrain } from "./terrain";
import type { Verdict } from "./verdict/examine";
import type { BigNumbers } from "./watched-digits";

/** A stage on the way to α or a scale stops after this many steps. */
const STAGE = { max_iterations: 200 };
/** Against the balancing α, enough to steady an ill-posed problem, and too little to pull it out of its valley. */
const SLIGHT_PENALTY = 1e-6;

export interface Outcome extends Verdict {
  readonly course: Course;
  /** The objective that was minimised in the end. */
  readonly variant: Variant;
  readonly search?: SearchLog;
  readonly regularization?: Regularization;
  readonly alphaIsDoubtful?: boolean;
}

export function isPaperMethod({ method }: RunPlan): boolean {
  return method !== "auto" && method !== "lm";
}

class Runner {
  variant: Variant;
  private x: Float64Array;
  private search?: SearchLog;
  private choice?: AlphaChoice;

  constructor(
    private readonly course: Course,
    private readonly bigNumbers?: BigNumbers,
  ) {
    const { model, plan, formulation } = course;
    const { alpha = model.penalties.length > 0 ? 1 : 0 } = plan.options;
    this.x = startOf(model);
    const hasGivenScales = model.blocks.some(({ loss }) => loss) && !needsScales(formulation);
    this.variant = {
      alpha: typeof alpha === "number" ? alpha : 0,
      scales: hasGivenScales ? scalesAt(formulation, this.x) : undefined,
    };
  }

  run(): Outcome {
    const { course } = this;
    const { alpha } = course.plan.options;
    const isStaged = typeof alpha === "string" || needsScales(course.formulation);
    const isFinite = (): boolean => Number.isFinite(this.terrain().objective.unmetered().cost(this.x));
    if (isStaged && course.plan.method === "auto") this.findStart();
    if (isStaged && isFinite()) {
      course.mark(this.x, this.terrain().objective);
      if (typeof alpha === "string") this.chooseAlpha(alpha);
      if (needsScales(course.formulation)) this.chooseScales();
    }
    const verdict = this.finalRun(isStaged);
    const ending = (verdict.ending.kind === "converged" && this.choice?.failure) || verdict.ending;
    const regularization = this.choice?.report ?? this.fixedAlphaReport(verdict.x);
    const { x, station } = verdict;
    const { variant, search } = this;
    return {
      x,
      ending,
      station,
      course,
      variant,
      search,
      regularization,
      alphaIsDoubtful: this.choice?.isDoubtful,
    };
  }

  private terrain(change: Variant = {}): Terrain {
    return new Terrain(this.course.formulation.objective({ ...this.variant, ...change }), this.course.box);
  }

  private finalRun(isStaged: boolean): Verdict {
    const { course } = this;
    if (isPaperMethod(course.plan)) return paperRun(course, this.variant.alpha ?? 0, this.x, this.bigNumbers);
    if (course.plan.method === "lm" || isStaged) return lmRun(course, this.terrain(), this.x);
    const { verdict, log } = auto(
      course,
      this.terrain(),
      this.variant.scales ? robustSeeds(course, this.variant.alpha) : [],
    );
    this.search = log;
    return verdict;
  }

  /** The search of `auto`, off the record, for a point from which the stages can begin. */
  private findStart(): void {
    const { formulation, model, plan } = this.course;
    const searchOn = (change: Variant, seeds: Float64Array[]): void => {
      const { verdict, log } = auto(this.course.aside(), this.terrain(change), seeds);
      [this.x, this.search] = [verdict.x, log];
    };
    if (needsScales(formulation)) {
      const seeds = robustSeeds(this.course, this.variant.alpha);
      if (seeds.length > 0) searchOn({ scales: scalesAt(formulation, seeds[0]) }, seeds);
    } else if (
      model.unknowns.some(({ start }) => start === undefined) &&
      plan.options.alpha !== "vanishing"
    ) {
      searchOn(
        {
          alpha:
            SLIGHT_PENALTY *
            balancingAlpha({ plain: formulation.plain(), penalty: formulation.penalty() }, this.x),
        },
        [],
      );
    }
  }

  private stage(change: Variant, from: Float64Array): Stop {
    const { formulation, box, plan } = this.course;
    if (!isPaperMethod(plan)) return follow(localRun(this.terrain(change), from, true), from, STAGE);
    const { alpha = 0 } = change;
    const untilConverged = {
      ...plan,
      options: {
        ...plan.options,
        gradient_tolerance: undefined,
        step_tolerance: undefined,
        rss_tolerance: undefined,
        until: undefined,
      },
    };
    return follow(
      paperIterates(formulation, paperTerrain(formulation, box, plan, alpha), untilConverged, alpha, from),
      from,
      untilConverged.options,
    );
  }

  private chooseAlpha(rule: "vanishing" | "discrepancy" | "lcurve" | "gcv"): void {
    const { course } = this;
    const sums = {
      plain: course.formulation.plain().unmetered(),
      penalty: course.formulation.penalty().unmetered(),
    };
    const slight = this.terrain({ alpha: SLIGHT_PENALTY * balancingAlpha(sums, this.x) });
    const anchor = follow(localRun(slight, this.x, true), this.x, STAGE).x;
    const problem: PathProblem = {
      ...sums,
      anchor,
      terrainAt: (alpha) => this.terrain({ alpha }),
      minimize: (alpha, from) => {
        const { x, ending } = alphaStage(this.terrain({ alpha }), from, [anchor], (start) =>
          this.stage({ alpha }, start),
        );
        return { x, settled: ending.kind === "converged" };
      },
      passed: (alpha, x, done, total) => {
        course.mark(x, this.terrain({ alpha }).objective, { α: alpha });
        course.monitor.progress?.({ task: "Choosing α", done, total });
      },
    };
    const path = new AlphaPath(problem, this.x);
    this.choice = rule === "discrepancy" ? path.discrepancy(course.plan.options.noise ?? 0) : path[rule]();
    this.x = course.box.clamp(this.choice.x);
    this.variant = { ...this.variant, alpha: this.choice.report.alpha };
  }

  private chooseScales(): void {
    const from = this.search ? this.x : this.stage({}, this.x).x;
    const { scales, x } = settleScales(
      this.course.formulation,
      from,
      (trial, point) => this.stage({ scales: trial }, point).x,
    );
    this.x = x;
    this.variant = { ...this.variant, scales };
  }

  private fixedAlphaReport(x: Float64Array): Regularization | undefined {
    const { formulation } = this.course;
    const { alpha = 0 } = this.variant;
    if (alpha === 0) return undefined;
    const [residualNorm, penaltyNorm] = [formulation.plain(), formulation.penalty()].map((sum) =>
      figure(Math.sqrt(sum.unmetered().cost(x))),
    );
    return { rule: "fixed", alpha, curve: [{ alpha, residualNorm, penaltyNorm, criterion: null }] };
  }
}

/** Roughly how many fits a plan takes on all of its rows. */
function fitsIn({ unknowns }: Model, { options }: RunPlan): number {
  return (
    (typeof options.alpha === "string" ? 100 : 1) +
    (options.intervals === "profile" ? 10 * unknowns.length : 0)
  );
}

/** `bigNumbers` is needed for a plan with `digits`. A cancelled run ends at its best point so far. */
export function runPlan(
  model: Model,
  plan: RunPlan,
  monitor: Monitor,
  bigNumbers?: BigNumbers,
  pool: Pool = ONE_THREAD,
): Outcome {
  const course = new Course(
    model,
    plan,
    monitor,
    new Formulation(model, meterFor(monitor), { pool, passes: ONE_FIT.passes * fitsIn(model, plan) }),
  );
  let runner: Runner | undefined;
  const ended = unlessCancelled(() => (runner = new Runner(course, bigNumbers)).run());
  if (ended) return ended;
  const x = course.best?.x ?? startOf(model);
  return { x, ending: { kind: "cancelled" }, course, variant: runner?.variant ?? {} };
}
