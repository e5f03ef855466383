import type { Matrix } from "../../linalg/matrix";
import { PivotedQr } from "../../linalg/pivoted-qr";
import { addScaled, allFinite, isSafeSquare, norm, zeros } from "../../linalg/vector";
import type { Linearization } from "../../model/objective";
import type { Box } from "../box";
import { gradientOf } from "../convergence";
import { QuadraticModel } from "./quadratic-model";

export interface Proposal {
  readonly x: Float64Array;
  /** ‖Dδ‖, before any bound cut the step short. */
  readonly length: number;
  readonly lambda: number;
  readonly predicted: number;
  readonly landsOnBound: boolean;
}

/** ‖Dδ‖ */
export function scaledLength(step: Float64Array, scales: Float64Array): number {
  let sum = 0;
  for (let slot = 0; slot < step.length; slot++) sum += (step[slot] * scales[slot]) ** 2;
  return isSafeSquare(sum) ? Math.sqrt(sum) : norm(step.map((change, slot) => change * scales[slot]));
}

/** A point with its linear model, within bounds. */
export class Station {
  readonly cost: number;
  readonly triangle: Matrix;
  readonly columnNorms: Float64Array;
  /** Zero for the parameters that a bound holds. */
  readonly gradient: Float64Array;
  /** The parameters that can move downhill or be moved by others. */
  readonly free: number[] = [];
  readonly qr: PivotedQr;

  constructor(
    readonly x: Float64Array,
    { cost, triangle }: Linearization,
    private readonly box: Box,
  ) {
    this.cost = cost;
    this.triangle = triangle;
    this.gradient = gradientOf(triangle);
    this.columnNorms = zeros(x.length);
    for (let slot = 0; slot < x.length; slot++) {
      this.columnNorms[slot] = norm(triangle.data, slot * triangle.rows, slot + 1);
      if (box.blocks(slot, x[slot], -this.gradient[slot])) this.gradient[slot] = 0;
      else if (this.columnNorms[slot] > 1e-300) this.free.push(slot);
    }
    this.qr = new PivotedQr(triangle, this.free, this.columnNorms);
  }

  /** Undefined where a residual or a derivative is not finite. */
  static at(x: Float64Array, linearization: Linearization, box: Box): Station | undefined {
    return Number.isFinite(linearization.cost) && allFinite(linearization.triangle.data)
      ? new Station(x, linearization, box)
      : undefined;
  }

  /** The step of `model` within the radius, bent or cut short to respect the bounds. */
  propose(model: QuadraticModel, radius: number, scales: Float64Array, curvature?: Matrix): Proposal {
    const { x, box } = this;
    const { step, lambda } = model.stepWithin(radius);
    const { order } = model.qr;
    let isBlocked = false;
    for (let k = 0; k < order.length; k++) isBlocked ||= box.blocks(order[k], x[order[k]], step[order[k]]);
    if (isBlocked)
      return this.propose(
        new QuadraticModel(this.unblocked(order, step), scales, curvature),
        radius,
        scales,
        curvature,
      );
    const length = scaledLength(step, scales);
    const target = addScaled(x, 1, step);
    return box.contains(target)
      ? { x: target, length, lambda, predicted: model.gainOf(step), landsOnBound: false }
      : this.ontoBound(model, step, length, lambda);
  }

  private unblocked(slots: readonly number[], step: Float64Array): PivotedQr {
    const movable = slots.filter((slot) => !this.box.blocks(slot, this.x[slot], step[slot]));
    return new PivotedQr(this.triangle, movable, this.columnNorms);
  }

  private ontoBound(model: QuadraticModel, step: Float64Array, length: number, lambda: number): Proposal {
    const { x, box } = this;
    const [bent, cut] = [box.clamp(addScaled(x, 1, step)), box.truncate(x, step).x].map((end) => {
      return { x: end, length, lambda, predicted: model.gainOf(addScaled(end, -1, x)), landsOnBound: true };
    });
    return bent.predicted >= cut.predicted ? bent : cut;
  }
}
