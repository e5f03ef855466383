import type { Matrix } from "../../linalg/matrix";
import { PivotedQr } from "../../linalg/pivoted-qr";
import { addScaled, allFinite, norm } from "../../linalg/vector";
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
    this.columnNorms = new Float64Array(x.length);
    for (let slot = 0; slot < x.length; slot++) {
      this.columnNorms[slot] = triangle.columnNorm(slot);
      if (box.blocks(slot, x[slot], -this.gradient[slot])) this.gradient[slot] = 0;
      else if (this.columnNorms[slot] > 1e-300) this.free.push(slot);
    }
    this.qr = new PivotedQr(triangle, this.free);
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
    const movable = model.qr.order.filter((slot) => !box.blocks(slot, x[slot], step[slot]));
    if (movable.length < model.qr.order.length) {
      const narrowed = new QuadraticModel(new PivotedQr(this.triangle, movable), scales, curvature);
      return this.propose(narrowed, radius, scales, curvature);
    }
    const length = norm(step.map((change, slot) => change * scales[slot]));
    const target = addScaled(x, 1, step);
    if (box.contains(target))
      return { x: target, length, lambda, predicted: model.gainOf(step), landsOnBound: false };
    const [bent, cut] = [box.clamp(target), box.truncate(x, step).x].map((end) => {
      return { x: end, length, lambda, predicted: model.gainOf(addScaled(end, -1, x)), landsOnBound: true };
    });
    return bent.predicted >= cut.predicted ? bent : cut;
  }
}
