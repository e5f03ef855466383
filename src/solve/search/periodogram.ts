// Scans every frequency up to the sampling limit for the ones that a signal holds most of.
import { dot, extent, mean } from "../../linalg/vector";

/** Frequencies tried for each further cycle over the data's span. */
const OVERSAMPLING = 4;
const MOST_FREQUENCIES = 40_000;
const MOST_PEAKS = 6;

/** Frequencies are in cycles over the span of the positions. */
export interface Spectrum {
  readonly limit: number;
  /** Strongest first. */
  readonly peaks: readonly number[];
}

/** `thinning` is how many rows of the whole table each of these stands for. */
function samplingLimit(places: Float64Array, thinning: number): number {
  const sorted = places.slice().sort();
  const gaps = sorted
    .subarray(1)
    .map((place, i) => place - sorted[i])
    .filter((gap) => gap > 1e-12)
    .sort();
  const byCount = gaps.length * (gaps.length > 0.9 * places.length ? thinning : 1);
  // Samples that come in bursts resolve higher frequencies than their number suggests.
  const byGap = thinning > 1 ? 0 : Math.min(1 / gaps[gaps.length >> 1], 20 * gaps.length);
  return Math.min(Math.max(byCount, byGap || 0, 1) / 2, MOST_FREQUENCIES / OVERSAMPLING);
}

function detrended(places: Float64Array, signal: Float64Array): Float64Array {
  const [centre, level] = [mean(places), mean(signal)];
  const centred = places.map((place) => place - centre);
  const slope = dot(centred, signal) / dot(centred, centred);
  return signal.map((value, i) => value - level - slope * centred[i]);
}

export function spectrumOf(positions: Float64Array, signal: Float64Array, thinning: number): Spectrum {
  const [least, most] = extent(positions);
  const places = positions.map((position) => (position - least) / (most - least));
  const limit = samplingLimit(places, thinning);
  // Each row's phasor turns by a fixed angle from one frequency to the next, which spares the sines.
  const turnCos = places.map((place) => Math.cos((2 * Math.PI * place) / OVERSAMPLING));
  const turnSin = places.map((place) => Math.sin((2 * Math.PI * place) / OVERSAMPLING));
  const real = detrended(places, signal);
  const imaginary = new Float64Array(real.length);
  const power = new Float64Array(Math.floor(limit * OVERSAMPLING) + 2);
  for (let k = 1; k < power.length - 1; k++) {
    let sumReal = 0;
    let sumImaginary = 0;
    for (let i = 0; i < real.length; i++) {
      const turned = real[i] * turnCos[i] - imaginary[i] * turnSin[i];
      sumImaginary += imaginary[i] = real[i] * turnSin[i] + imaginary[i] * turnCos[i];
      sumReal += real[i] = turned;
    }
    power[k] = sumReal * sumReal + sumImaginary * sumImaginary;
  }
  const tops = [...power.keys()].filter((k) => power[k] > power[k - 1] && power[k] >= power[k + 1]);
  return {
    limit,
    peaks: tops
      .sort((a, b) => power[b] - power[a])
      .slice(0, MOST_PEAKS)
      .map((k) => k / OVERSAMPLING),
  };
}
