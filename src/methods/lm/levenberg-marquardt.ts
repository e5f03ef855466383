// Levenberg–Marquardt in a scaled trust region (Moré 1978), with bounds.
//
// Near a minimum the cost is flat to round-off while the parameters have only eight correct digits. From there on a
// step is judged by how much shorter it makes the next one. Where Gauss–Newton converges slowly or not at all, the
// model includes the exact Hessian, as in Dennis, Gay and Welsch 1981.
import { norm } from "../../numerics/vector";
import type { Box } from "../box";
import { ZeroLimitDetector, stepTest } from "../convergence";
import { LinearizedPoint } from "../linearized-point";
import type { Iterate, Iterates, Termination } from "../termination";
import type { Evaluator } from "./evaluator";
import { TrustRegion } from "./trust-region";

export interface LmIterate extends Iterate {
  readonly linearized: LinearizedPoint;
  /** The reduction in cost that the model predicts for a full step. */
  readonly predictedReduction: number;
}

export interface LmSettings {
  /** Off where the user's own tolerances, or the caller, decide when to stop. */
  readonly testsStep: boolean;
  /** A point to try before the first step, such as the minimum of a sample of the rows. */
  readonly shortcut?: () => Float64Array;
}

/** A start on a bound at which the model is not finite is moved inside by this fraction. */
const OFF_BOUND = 1e-3;
/** Once the cost has fallen to this fraction, parameters that have shrunk far enough are tried at exactly 0. */
const ROOT_AT_ZERO = { cost: 1e-20, shrinkageOnceConverged: 1e-6 };

export function* levenbergMarquardt(
  evaluator: Evaluator,
  box: Box,
  start: Float64Array,
  settings: LmSettings,
): Iterates<LmIterate> {
  const linearizeAt = (x: Float64Array | undefined): LinearizedPoint | undefined =>
    x && LinearizedPoint.at(x, evaluator.linearize(x), box);
  const first = linearizeAt(start) ?? linearizeAt(box.offBounds(start, OFF_BOUND));
  if (!first) return { kind: "not-finite", at: start };
  const region = new TrustRegion(evaluator, box, first);
  const vanishing = new ZeroLimitDetector(start);

  for (let shortcut = settings.shortcut; ; shortcut = undefined) {
    const { linearized, model } = region.current;
    const { x, cost, qr } = linearized;
    const converged = settings.testsStep
      ? stepTest(qr, x, cost, () => region.roundoff(), evaluator.precision)
      : undefined;
    const shrinkage = converged ? ROOT_AT_ZERO.shrinkageOnceConverged : undefined;
    const limit = cost < ROOT_AT_ZERO.cost * first.cost ? vanishing.limitOf(x, shrinkage) : undefined;
    const vanishes =
      limit !== undefined && cost > 0 && box.contains(limit) && evaluator.evaluate(limit).cost === 0;
    const termination: Termination | undefined =
      cost === 0 ? { kind: "converged", test: "exact" } : vanishes ? undefined : converged;
    yield {
      x,
      cost,
      gradientNorm: norm(linearized.gradient),
      details: region.details,
      termination,
      linearized,
      predictedReduction: model.predictedReduction,
    };

    if (vanishes) {
      // The slope may be infinite at the root itself, as that of a cube root is.
      if (!region.moveTo(limit)) return { kind: "converged", test: "exact" };
      continue;
    }
    if (shortcut && region.moveTo(shortcut())) continue;
    const stuck = region.advance();
    if (stuck) return stuck;
  }
}
