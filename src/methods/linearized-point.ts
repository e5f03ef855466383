import type { Linearization } from "../model/objective";
import type { Matrix } from "../numerics/matrix";
import { PivotedQr } from "../numerics/pivoted-qr";
import { allFinite, norm } from "../numerics/vector";
import type { Box } from "./box";
import { gradientFromFactor } from "./convergence";

export interface EvaluatedPoint {
  readonly x: Float64Array;
  readonly cost: number;
}

/** A column of J that is shorter than this has underflowed, and cannot be scaled to unit length. */
const LEAST_COLUMN_NORM = 1e-300;

/** A point with its linear model, within bounds. */
export class LinearizedPoint implements EvaluatedPoint {
  readonly cost: number;
  readonly rFactor: Matrix;
  readonly columnNorms: Float64Array;
  /** The projected gradient: zero for the parameters whose bound is active. */
  readonly gradient: Float64Array;
  /** The parameters with no active bound and some influence on the residuals. */
  readonly free: number[] = [];
  readonly qr: PivotedQr;

  constructor(
    readonly x: Float64Array,
    { cost, rFactor }: Linearization,
    readonly box: Box,
  ) {
    this.cost = cost;
    this.rFactor = rFactor;
    this.gradient = gradientFromFactor(rFactor);
    this.columnNorms = new Float64Array(x.length);
    for (let slot = 0; slot < x.length; slot++) {
      this.columnNorms[slot] = norm(rFactor.data, slot * rFactor.rows, slot + 1);
      if (box.blocks(slot, x[slot], -this.gradient[slot])) this.gradient[slot] = 0;
      else if (this.columnNorms[slot] > LEAST_COLUMN_NORM) this.free.push(slot);
    }
    this.qr = new PivotedQr(rFactor, this.free, this.columnNorms);
  }

  /** Undefined where a residual or a derivative is not finite. */
  static at(x: Float64Array, linearization: Linearization, box: Box): LinearizedPoint | undefined {
    return Number.isFinite(linearization.cost) && allFinite(linearization.rFactor.data)
      ? new LinearizedPoint(x, linearization, box)
      : undefined;
  }
}
