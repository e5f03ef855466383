// Chooses α by the plan's rule, by continuation from large α to small.
import type { BoundedProblem } from "../../methods/bounded-problem";
import type { FinalPoint } from "../../methods/termination";
import type { Variant } from "../../model/formulation";
import { indices } from "../../numerics/vector";
import { findSaddle } from "../../optimality/saddle";
import { isMinimum } from "../../optimality/verdict";
import { AlphaPath, slightAlpha } from "../alpha-path";
import { type RunContext, type Stage, problemOf } from "../context";
import { runLm } from "../loop";
import { INNER_ITERATIONS, innerSolve } from "./inner-solve";

/** The minimum for one α. A large α can pull a nonlinear problem onto a saddle, such as the origin, which it must leave. */
function minimumAt(
  context: RunContext,
  variant: Variant,
  from: Float64Array,
  anchor: Float64Array,
): FinalPoint {
  const problem = problemOf(context, variant);
  const { objective, box } = problem;
  let end = innerSolve(context, variant, from);
  if (objective.cost(anchor) < objective.cost(end.x)) end = innerSolve(context, variant, anchor);
  const linearized = problem.linearizeAt(end.x);
  const movable = indices(from.length).filter((slot) => !box.sideOf(slot, end.x[slot]));
  const saddle =
    linearized && isMinimum(end)
      ? findSaddle(problem, linearized, movable, problem.noiseAt(linearized))
      : undefined;
  return saddle?.kind === "saddle" ? innerSolve(context, variant, saddle.lower) : end;
}

export const chooseAlpha: Stage = (context, state) => {
  const { formulation, plan, monitor, box, log } = context;
  const { alpha: rule, noise = 0 } = plan.options;
  if (typeof rule !== "string") return state;
  const problemAt = (alpha: number): BoundedProblem => problemOf(context, { ...state.variant, alpha });
  const sums = { plain: formulation.plain().uncounted(), penalty: formulation.penalty().uncounted() };
  const anchor = runLm(problemAt(slightAlpha(sums, state.x)), state.x, INNER_ITERATIONS).x;
  const path = new AlphaPath(
    {
      ...sums,
      anchor,
      problemAt,
      minimize(alpha, from) {
        const end = minimumAt(context, { ...state.variant, alpha }, from, anchor);
        return { x: end.x, isStationary: isMinimum(end) };
      },
      passed(alpha, x, done, total) {
        log.recordPoint(x, problemAt(alpha).objective, { α: alpha });
        monitor.progress?.({ task: "Choosing α", done, total });
      },
    },
    state.x,
  );
  const alphaChoice = rule === "discrepancy" ? path.discrepancy(noise) : path[rule]();
  return {
    ...state,
    x: box.clamp(alphaChoice.x),
    variant: { ...state.variant, alpha: alphaChoice.report.alpha },
    alphaChoice,
  };
};
