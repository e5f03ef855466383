// Runs one of the papers' methods on a problem, exactly as its formula says, and examines where it ends.
import type { RunPlan } from "../language/run-plan";
import { BoundedProblem } from "../methods/bounded-problem";
import type { Box } from "../methods/box";
import { PAPER_METHODS, type PaperMethodName } from "../methods/papers";
import { type BigNumbers, iteratesInDigits } from "../methods/papers/digits/big-iterates";
import { doubleSystem } from "../methods/papers/doubles";
import { withTermination } from "../methods/papers/iterates";
import type { FinalPoint, Iterates, Termination } from "../methods/termination";
import { resolutionOf } from "../methods/tolerances";
import type { Formulation } from "../model/formulation";
import { indices } from "../numerics/vector";
import { type Verdict, checkOptimality, isMinimum } from "../optimality/verdict";
import type { RunContext } from "./context";
import type { IterationLog } from "./iteration-log";
import { runLm } from "./loop";

/** A parameter that has grown by this factor since the best point has diverged. */
const LARGE_GROWTH = 10;
const CONFIRMING_ITERATIONS = 50;

/** The unaveraged process solves F + αx = 0, which is not the minimum of rss + α‖x‖². */
export function paperProblem(
  formulation: Formulation,
  box: Box,
  { options }: RunPlan,
  alpha: number,
): BoundedProblem {
  const isShifted = options.averaging === "none" && alpha > 0;
  return new BoundedProblem(
    isShifted ? formulation.shiftedSystem(alpha) : formulation.objective({ alpha }),
    box,
  );
}

export function paperIterates(
  formulation: Formulation,
  { objective, box }: BoundedProblem,
  { method, options }: RunPlan,
  alpha: number,
  start: Float64Array,
): Iterates {
  const system = doubleSystem(
    { plain: formulation.plain(), whole: objective, penalty: () => formulation.penalty() },
    start,
  );
  return withTermination(
    PAPER_METHODS[method as PaperMethodName](system, options, alpha),
    objective,
    box,
    options,
  );
}

/** Where J is singular or the model has a corner, a run can stand at a minimum without its tests being able to tell. */
function confirmedByLm(counted: BoundedProblem, stop: FinalPoint): FinalPoint {
  if (stop.termination.kind !== "stalled") return stop;
  const problem = counted.uncounted();
  const cost = problem.objective.cost(stop.x);
  const check = runLm(problem, stop.x, CONFIRMING_ITERATIONS);
  const reduction = cost - problem.objective.cost(check.x);
  const noise = resolutionOf(problem.noiseAt({ x: stop.x, cost }));
  return isMinimum(check) && reduction <= noise
    ? { x: stop.x, termination: { kind: "converged", test: "roundoff", reduction, noise } }
    : stop;
}

/** A method that has stepped from a better point onto a plateau has diverged, though it can go no further. */
function divergenceOntoPlateau({ best, last }: IterationLog): Termination | undefined {
  if (!best || !last || !(best.cost < last.cost)) return undefined;
  const slots = indices(last.x.length).filter(
    (slot) => Math.abs(last.x[slot]) > LARGE_GROWTH * Math.abs(best.x[slot]),
  );
  return slots.length > 0 ? { kind: "diverging", slots, since: best.iteration } : undefined;
}

export function paperRun(
  { model, formulation, plan, box, log }: RunContext,
  alpha: number,
  start: Float64Array,
  bigNumbers?: BigNumbers,
): Verdict {
  const { digits } = plan.options;
  const problem = paperProblem(formulation, box, plan, alpha);
  const iterates =
    digits && bigNumbers
      ? iteratesInDigits(formulation, plan, digits, bigNumbers)
      : paperIterates(formulation, problem, plan, alpha, start);
  const stop = log.run(iterates, start, problem.objective, plan.options);
  // Running out of steps says something about the method, not about the problem.
  if (stop.termination.kind === "iteration-limit") return stop;
  const verdict = checkOptimality(problem, confirmedByLm(problem, stop), {
    unused: problem.unusedSlots(model),
    start,
  });
  const isOnPlateau = verdict.termination.kind === "no-effect" || verdict.termination.kind === "plateau";
  return { ...verdict, termination: (isOnPlateau && divergenceOntoPlateau(log)) || verdict.termination };
}
