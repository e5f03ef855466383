// The explicit Runge–Kutta method of order 8 by Dormand and Prince, with dense output of order 7 and a test for
// stiffness (Hairer, Nørsett and Wanner 1993, section II.10; Hairer and Wanner 1996, section IV.2).
import { DENSE_WEIGHTS, ERROR_WEIGHTS, STAGE_TIMES, STAGE_WEIGHTS } from "./dormand-prince-tableau";
import type { ExtendedSystem } from "./extended-system";
import { Segment, type Stepper } from "./segment";

const STAGES = STAGE_TIMES.length;
const END_STAGE = 12;
const WEIGHTS = STAGE_WEIGHTS.map((row) => Float64Array.from(row));
const FIFTH = Float64Array.from(ERROR_WEIGHTS.fifth);
const THIRD = Float64Array.from(ERROR_WEIGHTS.third);
const DENSE = DENSE_WEIGHTS.map((row) => Float64Array.from(row));
/** The dense output is published in the factors θ and 1 − θ. Newton's form has θ − 1, which changes these signs. */
const DENSE_NODES = Float64Array.of(0, 1, 0, 1, 0, 1, 0);
const DENSE_SIGNS = [1, 1, -1, -1];
/** The share of the third-order estimate in the combined one. */
const THIRD_ORDER_SHARE = 0.01;

export class DormandPrince implements Stepper {
  readonly errorOrder = 8;
  readonly end: Float64Array;
  /** An estimate of |hλ| in the last step taken, for the dominant eigenvalue λ. The method is stable up to about 6. */
  stiffness = 0;
  /** The stages of one entry lie together. */
  private readonly stages: Float64Array;
  private readonly point: Float64Array;
  private readonly rates: Float64Array;
  private hasFirstStage = false;
  private length = 0;
  private readonly memory = (): number => this.length;

  constructor(private readonly system: ExtendedSystem) {
    this.end = new Float64Array(system.size);
    this.point = new Float64Array(system.size);
    this.rates = new Float64Array(system.size);
    this.stages = new Float64Array(STAGES * system.size);
  }

  restart(): void {
    this.hasFirstStage = false;
  }

  attempt(t: number, h: number, z: Float64Array): number {
    const { system, point, end } = this;
    if (!this.hasFirstStage) this.evaluate(0, t, z);
    this.hasFirstStage = true;
    for (let stage = 1; stage < END_STAGE; stage++) {
      this.combine(stage, h, z, point);
      this.evaluate(stage, t + STAGE_TIMES[stage] * h, point);
    }
    this.combine(END_STAGE, h, z, end);
    this.length = h;
    system.weigh(z, end, this.memory);
    let fifth = 0;
    let third = 0;
    for (let i = 0; i < end.length; i++) {
      fifth = Math.max(fifth, Math.abs(this.sum(i, FIFTH)) * system.weights[i]);
      third = Math.max(third, Math.abs(this.sum(i, THIRD)) * system.weights[i]);
    }
    return fifth === 0 ? 0 : (h * fifth) / Math.sqrt(1 + THIRD_ORDER_SHARE * (third / fifth) ** 2);
  }

  accept(t: number, h: number, z: Float64Array): Segment {
    const { stages, point, end } = this;
    this.evaluate(END_STAGE, t + h, end);
    this.stiffness = h * this.dominantEigenvalue();
    for (let stage = END_STAGE + 1; stage < STAGES; stage++) {
      this.combine(stage, h, z, point);
      this.evaluate(stage, t + STAGE_TIMES[stage] * h, point);
    }
    const width = DENSE_NODES.length + 1;
    const coefficients = new Array<number>(width * end.length);
    for (let i = 0; i < end.length; i++) {
      const change = end[i] - z[i];
      const first = h * stages[i * STAGES];
      const last = h * stages[i * STAGES + END_STAGE];
      coefficients[i * width] = z[i];
      coefficients[i * width + 1] = change;
      coefficients[i * width + 2] = change - first;
      coefficients[i * width + 3] = first + last - 2 * change;
      for (let j = 0; j < DENSE.length; j++)
        coefficients[i * width + 4 + j] = DENSE_SIGNS[j] * h * this.sum(i, DENSE[j]);
      stages[i * STAGES] = stages[i * STAGES + END_STAGE];
    }
    return new Segment(t, h, DENSE_NODES, coefficients);
  }

  /** Stages 11 and 12 are at the same time, and their points differ mostly along the dominant eigenvector. */
  private dominantEigenvalue(): number {
    const { stages, point, end, system } = this;
    let ofRates = 0;
    let ofPoints = 0;
    for (let i = 0; i < end.length; i++) {
      const at = i * STAGES + END_STAGE;
      ofRates += ((stages[at] - stages[at - 1]) * system.weights[i]) ** 2;
      ofPoints += ((end[i] - point[i]) * system.weights[i]) ** 2;
    }
    return ofPoints > 0 ? Math.sqrt(ofRates / ofPoints) : 0;
  }

  private evaluate(stage: number, t: number, at: Float64Array): void {
    const { rates, stages } = this;
    this.system.rates(t, at, rates);
    for (let i = 0; i < rates.length; i++) stages[i * STAGES + stage] = rates[i];
  }

  private combine(stage: number, h: number, z: Float64Array, into: Float64Array): void {
    const weights = WEIGHTS[stage];
    for (let i = 0; i < into.length; i++) into[i] = z[i] + h * this.sum(i, weights);
  }

  private sum(entry: number, weights: Float64Array): number {
    const { stages } = this;
    const first = entry * STAGES;
    let sum = 0;
    for (let j = 0; j < weights.length; j++) sum += weights[j] * stages[first + j];
    return sum;
  }
}
