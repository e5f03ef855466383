// The states together with their forward sensitivities, S' = (∂f/∂y)·S + ∂f/∂p, and the error that each may have.
import { EPSILON, maxNorm } from "../vector";
import { type InitialValueProblem, addSensitivities } from "./problem";

/** A state is held to a relative error until it has fallen to this fraction of its own peak, and then to an absolute one. */
const FLOOR_OF_PEAK = 1e-5;
/** A state that starts from zero has no size of its own. Below this fraction of the largest state it counts as zero. */
const FLOOR_OF_LARGEST = 1e-18;
/** A sensitivity has about this many times the error of its state at the same steps, which is all that is asked of it. */
const SENSITIVITY_SLACK = 10;
/** A rate may be this many times its rounding error away from the truth. */
const ROUNDOFF_SLACK = 10;
/** Keeps a weight finite. */
const LEAST_ERROR = 1e-290;
/** Where all states start at zero, the rates at so many times tell the size to expect. */
const FORCING_SAMPLES = 32;

export class ExtendedSystem {
  readonly stateCount: number;
  /** The length of z. */
  readonly size: number;
  /** For each entry of z, one over the error that a step may make in it. */
  readonly weights: Float64Array;
  private readonly partials: Float64Array;
  private readonly peaks: Float64Array;
  private readonly rateNoise: Float64Array;
  private largest = 0;

  constructor(
    readonly problem: InitialValueProblem,
    readonly tolerance: number,
    hasSensitivities: boolean,
  ) {
    this.stateCount = problem.rates.size;
    this.size = this.stateCount * (1 + (hasSensitivities ? problem.parameters.length : 0));
    this.weights = new Float64Array(this.size);
    this.peaks = new Float64Array(this.size);
    this.partials = new Float64Array(problem.rates.rows.length);
    this.rateNoise = new Float64Array(this.stateCount);
  }

  rates(t: number, z: Float64Array, into: Float64Array): void {
    const { stateCount, size, partials, problem } = this;
    if (size === stateCount) return problem.rates.evaluate(t, z, into);
    problem.rates.linearize(t, z, into, partials);
    for (let i = stateCount; i < size; i++) into[i] = 0;
    addSensitivities(problem.rates, partials, z, stateCount, into);
  }

  /** Takes note of a point of the solution. */
  updatePeaks(z: Float64Array): void {
    const { peaks } = this;
    for (let i = 0; i < peaks.length; i++) peaks[i] = Math.max(peaks[i], Math.abs(z[i]));
    this.largest = Math.max(this.largest, maxNorm(peaks, 0, this.stateCount));
  }

  /** Without this, the far tail of a pulse would be followed through hundreds of orders of magnitude. */
  expectForcing(z: Float64Array): void {
    if (this.largest > 0) return;
    const { start, duration, rates } = this.problem;
    const values = new Float64Array(this.stateCount);
    for (let k = 0; k <= FORCING_SAMPLES; k++) {
      rates.evaluate(start + (duration * k) / FORCING_SAMPLES, z, values);
      const size = duration * maxNorm(values);
      if (size > this.largest && size < Infinity) this.largest = size;
    }
  }

  /** Where a rate is the small difference of large terms, no step is accurate beyond their rounding. */
  measureNoise(t: number, z: Float64Array): void {
    const { rateNoise } = this;
    this.problem.rateRoundoff.evaluate(t, z, rateNoise);
    for (let i = 0; i < rateNoise.length; i++) if (!(rateNoise[i] < Infinity)) rateNoise[i] = 0;
  }

  /** Sets the weights for a step between two points. A state's rounding errors add up for the time `memory` at most. */
  weigh(from: Float64Array, to: Float64Array, memory: (state: number) => number): void {
    const { stateCount, size, weights, peaks, tolerance, rateNoise } = this;
    const { parameters } = this.problem;
    const floor = FLOOR_OF_LARGEST * this.largest;
    for (let state = 0; state < stateCount; state++) {
      const magnitude = Math.max(
        Math.abs(from[state]),
        Math.abs(to[state]),
        FLOOR_OF_PEAK * peaks[state],
        floor,
      );
      const noise = rateNoise[state] > 0 ? ROUNDOFF_SLACK * EPSILON * rateNoise[state] * memory(state) : 0;
      const allowed = tolerance * magnitude + noise + LEAST_ERROR;
      weights[state] = 1 / allowed;
      for (let i = state + stateCount, k = 0; i < size; i += stateCount, k++) {
        const own = Math.max(Math.abs(from[i]), Math.abs(to[i]), FLOOR_OF_PEAK * peaks[i]);
        weights[i] = 1 / (SENSITIVITY_SLACK * (tolerance * own + allowed / (Math.abs(parameters[k]) || 1)));
      }
    }
  }
}
