// Where one of the papers' methods fails, there may be a minimum nearby that it cannot reach.
import type { Diagnostic } from "../../language/diagnostic";
import type { LinearizedPoint } from "../../methods/linearized-point";
import { indices, maxNorm } from "../../numerics/vector";
import { checkOptimality } from "../../optimality/verdict";
import { isPaperMethod } from "../../run/context";
import { runLm } from "../../run/loop";
import type { Solution } from "../../run/solution";
import { curvatureSpectrum } from "../theorems";
import { type DiagnosisContext, show } from "./context";

/** The sound minimum that `lm` reaches from a failed method's best point, if there is one. */
export function nearbyMinimum({ problem, plan, best, model }: Solution): LinearizedPoint | undefined {
  if (!isPaperMethod(plan) || !best) return undefined;
  const { termination, linearized } = checkOptimality(problem, runLm(problem, best.x), {
    unused: problem.unusedSlots(model),
  });
  return termination.kind === "converged" ? linearized : undefined;
}

/** Steps of length ε multiply the error by I − ε(I + B⁻¹S). */
export function largeResidual(context: DiagnosisContext, minimum: LinearizedPoint): Diagnostic[] {
  const { plan, problem } = context.solution;
  const { method, options } = plan;
  const length = options.damping === "none" ? 1 : (options.damping ?? 1);
  if (method === "newton" || method === "trajectory" || options.hessian || typeof length !== "number")
    return [];
  const spectrum = curvatureSpectrum(problem.objective, minimum);
  if (!spectrum || length * (1 + spectrum[0]) < 2 || maxNorm(spectrum) < 1) return [];
  const message =
    `The minimum at ${context.values(indices(minimum.x.length), minimum.x)} repels ${method}: the residuals there are so large ` +
    `that the Gauss–Newton rate is ${show(maxNorm(spectrum), 3)}, and full steps converge only below 1.`;
  const hint = "Solve with lm or newton, which take in the curvature that Gauss–Newton leaves out.";
  return [
    context.diagnostic("error", "large-residual", context.runSpan, message, {
      hint,
      fixes: context.switchTo("lm"),
    }),
  ];
}
