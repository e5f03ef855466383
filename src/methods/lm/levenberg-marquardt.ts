// Levenberg–Marquardt in a scaled trust region (Moré 1978), on the triangular factor alone, with bounds.
//
// Near a minimum the cost is flat to round-off while the parameters have only eight correct digits. From there on a
// step is judged by how much shorter it makes the next one. Where Gauss–Newton converges slowly or not at all, the
// model includes the exact Hessian, as in Dennis, Gay and Welsch 1981.
import { addScaled, norm } from "../../numerics/vector";
import type { Box } from "../box";
import { STEP_THRESHOLD, ZeroLimitDetector, relativeStep, stepTest } from "../convergence";
import type { Termination, Iterate, Iterates } from "../termination";
import { LinearizedPoint } from "../linearized-point";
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
  /** Where a pass is dear, the last step may be taken on the word of the linear model. */
  readonly trustsLastStep?: boolean;
}

/** A step this small changes the Jacobian, and so the error bars, by no more than that. */
const NEGLIGIBLE_STEP = 1e-8;

/** The end of a Gauss–Newton step so small, after one so much larger, that the next would pass the test. */
function foreseenEnd(
  linearized: LinearizedPoint,
  before: LinearizedPoint | undefined,
  box: Box,
): LmIterate | undefined {
  const { x, cost, qr, rFactor } = linearized;
  if (!before || qr.rank < x.length) return undefined;
  const size = relativeStep(qr, x, cost);
  const value = (size * size) / relativeStep(before.qr, before.x, before.cost);
  const [step, reduction] = [qr.step(), qr.explained() ** 2];
  const end = addScaled(x, 1, step);
  if (!(
    size <= NEGLIGIBLE_STEP &&
    value <= STEP_THRESHOLD &&
    reduction <= NEGLIGIBLE_STEP * cost &&
    box.contains(end)
  ))
    return undefined;
  const moved = rFactor.copy();
  moved.column(x.length).set(addScaled(rFactor.column(x.length), 1, rFactor.apply(step)));
  const last = new LinearizedPoint(end, { cost: cost - reduction, rFactor: moved }, box);
  const termination: Termination = { kind: "converged", test: "step", value, threshold: STEP_THRESHOLD };
  return {
    x: end,
    cost: last.cost,
    gradientNorm: norm(linearized.gradient) * (value / size),
    details: { λ: 0 },
    termination,
    linearized: last,
    predictedReduction: 0,
  };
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
  let before: LinearizedPoint | undefined;
  for (let shortcut = settings.shortcut; ; shortcut = undefined) {
    const { linearized, model } = region.current;
    const { x, cost, qr } = linearized;
    const converged = settings.testsStep ? stepTest(qr, x, cost, () => region.roundoff()) : undefined;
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
    const mayForesee =
      settings.trustsLastStep && settings.testsStep && region.details?.λ === 0 && !model.isExact;
    const foreseen = mayForesee ? foreseenEnd(linearized, before, box) : undefined;
    if (foreseen) yield foreseen;
    before = linearized;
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
