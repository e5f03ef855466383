// Random counts and gamma variables, for a parametric bootstrap.
import { type Random, normalDeviate } from "./random";

/** Up to this size a count is drawn event by event. A larger one is first cut down by an order statistic. */
const SMALL_COUNT = 30;

/** With unit scale, by the method of Marsaglia and Tsang (2000). */
export function gammaDeviate(random: Random, shape: number): number {
  if (shape < 1) return gammaDeviate(random, shape + 1) * random() ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const z = normalDeviate(random);
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (!(v <= 0 || Math.log(random()) >= (z * z) / 2 + d * (1 - v + Math.log(v)))) return d * v;
  }
}

/** The median of the uniform variables behind the trials is a beta variable, which halves them (Devroye 1986, chapter X). */
export function binomialDeviate(random: Random, trials: number, chance: number): number {
  if (trials > SMALL_COUNT) {
    const rank = Math.ceil(trials / 2);
    const below = gammaDeviate(random, rank);
    const median = below / (below + gammaDeviate(random, trials + 1 - rank));
    return median < chance
      ? rank + binomialDeviate(random, trials - rank, (chance - median) / (1 - median))
      : binomialDeviate(random, rank - 1, chance / median);
  }
  let successes = 0;
  for (let trial = 0; trial < trials; trial++) successes += Number(random() < chance);
  return successes;
}

/** Counts the events of a process of unit rate before the time `mean`. The time of the k-th is a gamma variable. */
export function poissonDeviate(random: Random, mean: number): number {
  if (mean > SMALL_COUNT) {
    const events = Math.floor(0.875 * mean);
    const time = gammaDeviate(random, events);
    return time < mean
      ? events + poissonDeviate(random, mean - time)
      : binomialDeviate(random, events - 1, mean / time);
  }
  let events = 0;
  for (let time = -Math.log(random()); time < mean; time -= Math.log(random())) events++;
  return events;
}
