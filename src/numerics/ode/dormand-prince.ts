// The explicit Runge–Kutta method of order 8 by Dormand and Prince, with dense output of order 7 and a test for
// stiffness (Hairer, Nørsett and Wanner 1993, section II.10; Hairer and Wanner 1996, section IV.2).
import { DENSE_WEIGHTS, ERROR_WEIGHTS, STAGE_TIMES, STAGE_WEIGHTS } from "./dormand-prince-tableau";
import type { ExtendedSystem } from "./extended-system";
import { Segment, type Stepper } from "./segment";

/** The stages that a sum needs, with their weights. Weights of zero fill it up to whole groups of four. */
interface Combination {
  readonly stages: Int32Array;
  readonly weights: Float64Array;
}

function combinationOf(row: readonly number[]): Combination {
  const used = row.flatMap((weight, stage) => (weight === 0 ? [] : stage));
  const length = 4 * Math.ceil(used.length / 4);
  const [stages, weights] = [new Int32Array(length), new Float64Array(length)];
  stages.set(used);
  weights.set(used.map((stage) => row[stage]));
  return { stages, weights };
}

const STAGES = STAGE_WEIGHTS.map(combinationOf);
const END_STAGE = 12;
const FIFTH = combinationOf(ERROR_WEIGHTS.fifth);
const THIRD = combinationOf(ERROR_WEIGHTS.third);
/** The dense output is published in the factors θ and 1 − θ. Newton's form has θ − 1, which changes two signs. */
const DENSE = DENSE_WEIGHTS.map((row, j) => combinationOf(row.map((weight) => (j < 2 ? weight : -weight))));
const DENSE_NODES = Float64Array.of(0, 1, 0, 1, 0, 1, 0);
const DENSE_WIDTH = DENSE_NODES.length + 1;
/** The share of the third-order estimate in the combined one. */
const THIRD_ORDER_SHARE = 0.01;

export class DormandPrince implements Stepper {
  readonly errorOrder = 8;
  readonly end: Float64Array;
  /** An estimate of |hλ| in the last step taken, for the dominant eigenvalue λ. The method is stable up to about 6. */
  stiffness = 0;
  private readonly stages: Float64Array[];
  private readonly point: Float64Array;
  private readonly sum: Float64Array;
  private readonly origin: Float64Array;
  private readonly coefficients: number[];
  private hasFirstStage = false;
  private length = 0;
  private readonly memory = (): number => this.length;

  constructor(private readonly system: ExtendedSystem) {
    const { size } = system;
    const store = new Float64Array((STAGES.length + 4) * size);
    const part = (k: number): Float64Array => store.subarray(k * size, (k + 1) * size);
    [this.end, this.point, this.sum, this.origin] = [part(0), part(1), part(2), part(3)];
    this.stages = STAGES.map((_, stage) => part(4 + stage));
    this.coefficients = new Array<number>(DENSE_WIDTH * size).fill(NaN);
  }

  restart(): void {
    this.hasFirstStage = false;
  }

  attempt(t: number, h: number, z: Float64Array): number {
    const { system, end } = this;
    if (!this.hasFirstStage) system.rates(t, z, this.stages[0]);
    this.hasFirstStage = true;
    this.evaluateStages(1, END_STAGE, t, h, z);
    this.combine(STAGES[END_STAGE], h, z, end);
    this.length = h;
    system.weigh(z, end, this.memory);
    const fifth = this.weightedSize(FIFTH, h);
    const third = this.weightedSize(THIRD, h);
    return fifth === 0 ? 0 : fifth / Math.sqrt(1 + THIRD_ORDER_SHARE * (third / fifth) ** 2);
  }

  accept(t: number, h: number, z: Float64Array): Segment {
    const { stages, end, sum, coefficients } = this;
    const first = stages[0];
    const last = stages[END_STAGE];
    this.system.rates(t + h, end, last);
    this.stiffness = h * this.dominantEigenvalue();
    this.evaluateStages(END_STAGE + 1, STAGES.length, t, h, z);
    for (let i = 0, at = 0; i < end.length; i++, at += DENSE_WIDTH) {
      const change = end[i] - z[i];
      coefficients[at] = z[i];
      coefficients[at + 1] = change;
      coefficients[at + 2] = change - h * first[i];
      coefficients[at + 3] = h * (first[i] + last[i]) - 2 * change;
    }
    for (let j = 0; j < DENSE.length; j++) {
      this.combine(DENSE[j], h, this.origin, sum);
      for (let i = 0; i < sum.length; i++) coefficients[i * DENSE_WIDTH + 4 + j] = sum[i];
    }
    stages[0] = last;
    stages[END_STAGE] = first;
    return new Segment(t, h, DENSE_NODES, coefficients.slice());
  }

  /** Stages 11 and 12 are at the same time, and their points differ mostly along the dominant eigenvector. */
  private dominantEigenvalue(): number {
    const { point, end } = this;
    const { weights } = this.system;
    const before = this.stages[END_STAGE - 1];
    const last = this.stages[END_STAGE];
    let ofRates = 0;
    let ofPoints = 0;
    for (let i = 0; i < end.length; i++) {
      ofRates += ((last[i] - before[i]) * weights[i]) ** 2;
      ofPoints += ((end[i] - point[i]) * weights[i]) ** 2;
    }
    return ofPoints > 0 ? Math.sqrt(ofRates / ofPoints) : 0;
  }

  private evaluateStages(first: number, end: number, t: number, h: number, z: Float64Array): void {
    for (let stage = first; stage < end; stage++) {
      this.combine(STAGES[stage], h, z, this.point);
      this.system.rates(t + STAGE_TIMES[stage] * h, this.point, this.stages[stage]);
    }
  }

  private weightedSize(combination: Combination, h: number): number {
    const { sum } = this;
    const { weights } = this.system;
    this.combine(combination, h, this.origin, sum);
    let size = 0;
    for (let i = 0; i < sum.length; i++) size = Math.max(size, Math.abs(sum[i]) * weights[i]);
    return size;
  }

  /** into = from + h·Σ weight·stage, four terms in each pass. */
  private combine({ stages, weights }: Combination, h: number, from: Float64Array, into: Float64Array): void {
    for (let j = 0, base = from; j < stages.length; j += 4, base = into) {
      const a = this.stages[stages[j]];
      const b = this.stages[stages[j + 1]];
      const c = this.stages[stages[j + 2]];
      const d = this.stages[stages[j + 3]];
      const wa = h * weights[j];
      const wb = h * weights[j + 1];
      const wc = h * weights[j + 2];
      const wd = h * weights[j + 3];
      for (let i = 0; i < into.length; i++)
        into[i] = base[i] + (wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i]);
    }
  }
}
