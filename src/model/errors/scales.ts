// The scales that the blocks' error models need: given, or estimated from the median absolute residual.
import { median } from "../../numerics/vector";
import type { Formulation } from "../formulation";
import type { Model, Term } from "../model";
import type { Objective } from "../objective";
import { errorModelOf } from "./index";

/** The median absolute value of a standard normal deviate. */
const NORMAL_MEDIAN = 0.6744897501960817;
/** Most rows may fit exactly, and a scale of zero would leave nothing to minimise. So it is at least this many round-offs. */
const LEAST_SCALE = 1e4;

export function hasScales({ blocks }: Model): boolean {
  return blocks.some((block) => errorModelOf(block).scale);
}

export function hasUnknownScales({ blocks }: Model): boolean {
  return blocks.map(errorModelOf).some(({ scale }) => scale && scale.given === undefined);
}

function estimatedScale(plain: Objective, term: Term, tuning: number, x: Float64Array): number {
  const own = plain.withTerms([term]);
  const deviation = median(own.residuals(x).map(Math.abs)) / NORMAL_MEDIAN;
  return Math.max(tuning * deviation, (LEAST_SCALE * own.roundoff(x)) / Math.sqrt(own.count)) || 1;
}

/** For each block the scale that the residuals at x suggest, whether or not one is given. */
export function estimatedScales(formulation: Formulation, x: Float64Array): number[] {
  const plain = formulation.plain().uncounted();
  return plain.terms.map((term) => {
    const { scale } = errorModelOf(term.block);
    return scale ? estimatedScale(plain, term, scale.tuning, x) : 1;
  });
}

/** For each block the scale that is given, or else the one that the residuals at x suggest. */
export function scalesAt(formulation: Formulation, x: Float64Array): number[] {
  const plain = formulation.plain().uncounted();
  return plain.terms.map((term) => {
    const { scale } = errorModelOf(term.block);
    return scale ? (scale.given ?? estimatedScale(plain, term, scale.tuning, x)) : 1;
  });
}
