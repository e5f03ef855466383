// A loss without a scale takes it from the median absolute residual, which in turn depends on the fit.
import { median } from "../linalg/vector";
import type { Formulation } from "../model/formulation";
import { LOSSES } from "../model/losses";

/** The median absolute value of a standard normal deviate. */
const NORMAL_MEDIAN = 0.6744897501960817;
const MOST_ROUNDS = 60;
const TOLERANCE = 1e-11;

export function needsScales({ model }: Formulation): boolean {
  return model.blocks.some(({ loss }) => loss && loss.scale === undefined);
}

/** For each block the scale of its loss: the one given, or else the one that the residuals at x suggest. */
export function scalesAt(formulation: Formulation, x: Float64Array, ignoresGiven = false): number[] {
  const plain = formulation.plain().unmetered();
  return plain.terms.map((term) => {
    const loss = term.block?.loss;
    if (!loss || (loss.scale !== undefined && !ignoresGiven)) return loss?.scale ?? 1;
    const own = plain.withTerms([term]);
    const deviation = median(own.residuals(x).map(Math.abs)) / NORMAL_MEDIAN;
    // Most rows may fit exactly, and a scale of zero would leave nothing to minimise.
    return (
      Math.max(LOSSES[loss.name].tuning * deviation, (1e4 * own.roundoff(x)) / Math.sqrt(own.count)) || 1
    );
  });
}

/** Takes turns between fit and scale until they agree. */
export function settleScales(
  formulation: Formulation,
  from: Float64Array,
  refit: (scales: number[], x: Float64Array) => Float64Array,
): { scales: number[]; x: Float64Array } {
  let [x, scales] = [from, scalesAt(formulation, from)];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    x = refit(scales, x);
    const next = scalesAt(formulation, x);
    if (next.every((scale, k) => Math.abs(scale - scales[k]) <= TOLERANCE * scale)) break;
    scales = next;
  }
  return { scales, x };
}
