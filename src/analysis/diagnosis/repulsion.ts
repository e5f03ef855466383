// Where one of the papers' methods fails, there may be a minimum nearby that it cannot reach.
import type { Diagnostic } from "../../language/diagnostic";
import { indices, maxNorm } from "../../linalg/vector";
import type { Station } from "../../methods/trust-region/station";
import { follow } from "../../solve/course";
import { localRun } from "../../solve/local";
import { type Outcome, isPaperMethod } from "../../solve/run";
import { examine } from "../../solve/verdict/examine";
import { curvatureSpectrum } from "../theorems";
import { type Case, show } from "./case";

/** The sound minimum that `lm` reaches from a failed method's best point, if there is one. */
export function nearbyMinimum({ course, variant }: Outcome): Station | undefined {
  if (!isPaperMethod(course.plan) || !course.best) return undefined;
  const terrain = course.terrainOf(variant);
  const { ending, station } = examine(
    terrain,
    follow(localRun(terrain, course.best.x, true), course.best.x, {}),
    { unused: course.idleSlots(terrain) },
  );
  return ending.kind === "converged" ? station : undefined;
}

/** Steps of length ε multiply the error by I − ε(I + B⁻¹S). */
export function largeResidual(study: Case, minimum: Station): Diagnostic[] {
  const { course, variant } = study.outcome;
  const { method, options } = course.plan;
  const length = options.damping === "none" ? 1 : (options.damping ?? 1);
  if (method === "newton" || method === "trajectory" || options.hessian || typeof length !== "number")
    return [];
  const spectrum = curvatureSpectrum(course.formulation.objective(variant).unmetered(), minimum);
  if (!spectrum || length * (1 + spectrum[0]) < 2 || maxNorm(spectrum) < 1) return [];
  const message =
    `The minimum at ${study.values(indices(minimum.x.length), minimum.x)} repels ${method}: the residuals there are so large ` +
    `that the Gauss–Newton rate is ${show(maxNorm(spectrum), 3)}, and full steps converge only below 1.`;
  const hint = "Solve with lm or newton, which take in the curvature that Gauss–Newton leaves out.";
  return [
    study.say("error", "large-residual", study.runSpan, message, { hint, fixes: study.switchTo("lm") }),
  ];
}
