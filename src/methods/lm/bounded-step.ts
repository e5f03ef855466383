// The trust-region step under bounds: an active set for the bounds that it presses on, and a projection for those it crosses.
import type { Matrix } from "../../numerics/matrix";
import { PivotedQr } from "../../numerics/pivoted-qr";
import { addScaled, isSafeSquare, norm } from "../../numerics/vector";
import type { LinearizedPoint } from "../linearized-point";
import { QuadraticModel } from "./quadratic-model";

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
  readonly model: QuadraticModel;
  readonly curvature?: Matrix;
}

/** ‖Dδ‖ */
export function scaledLength(step: Float64Array, scales: Float64Array): number {
  const sum = step.reduce((total, change, slot) => total + (change * scales[slot]) ** 2, 0);
  return isSafeSquare(sum) ? Math.sqrt(sum) : norm(step.map((change, slot) => change * scales[slot]));
}

export function boundedStep(subproblem: Subproblem, radius: number): TrialStep {
  const { linearized, model, scales, curvature } = subproblem;
  const { x, box, rFactor, columnNorms } = linearized;
  const { step, lambda } = model.stepWithin(radius);
  const movable = model.qr.order.filter((slot) => !box.blocks(slot, x[slot], step[slot]));
  if (movable.length < model.qr.order.length) {
    const reduced = new QuadraticModel(new PivotedQr(rFactor, movable, columnNorms), scales, curvature);
    return boundedStep({ ...subproblem, model: reduced }, radius);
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
