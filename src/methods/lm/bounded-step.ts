// The trust-region step under bounds: an active set for the bounds that it presses on, and a projection for those it crosses.
import type { Curvature, DampedSystem } from "../../numerics/linearization";
import { addScaled, isSafeSquare, norm } from "../../numerics/vector";
import type { LinearizedPoint } from "../linearized-point";
import { stepWithin } from "./damping";

export interface TrialStep {
  readonly x: Float64Array;
  /** ‖Dδ‖, before any bound shortened the step. */
  readonly length: number;
  readonly lambda: number;
  readonly predicted: number;
  readonly landsOnBound: boolean;
}

/** A point with the quadratic model and the scaling D that the next step uses. */
export interface Subproblem {
  readonly linearized: LinearizedPoint;
  readonly scales: Float64Array;
  readonly model: DampedSystem;
  readonly curvature?: Curvature;
}

/** ‖Dδ‖ */
export function scaledLength(step: Float64Array, scales: Float64Array): number {
  const sum = step.reduce((total, change, slot) => total + (change * scales[slot]) ** 2, 0);
  return isSafeSquare(sum) ? Math.sqrt(sum) : norm(step.map((change, slot) => change * scales[slot]));
}

/** `slots` are the parameters that the subproblem's model moves. */
export function boundedStep(
  subproblem: Subproblem,
  radius: number,
  slots = subproblem.linearized.qr.order,
): TrialStep {
  const { linearized, model, scales, curvature } = subproblem;
  const { x, box, linearization } = linearized;
  const { step, lambda } = stepWithin(model, radius);
  const movable = slots.filter((slot) => !box.blocks(slot, x[slot], step[slot]));
  if (movable.length < slots.length) {
    const reduced = linearization.factor(movable);
    return boundedStep({ ...subproblem, model: reduced.damped(scales, curvature) }, radius, reduced.order);
  }
  const length = scaledLength(step, scales);
  const target = addScaled(x, 1, step);
  if (box.contains(target))
    return { x: target, length, lambda, predicted: model.reductionOf(step), landsOnBound: false };
  const [projected, truncated] = [box.clamp(target), box.truncate(x, step).x].map((end) => ({
    x: end,
    length,
    lambda,
    predicted: model.reductionOf(addScaled(end, -1, x)),
    landsOnBound: true,
  }));
  return projected.predicted >= truncated.predicted ? projected : truncated;
}
