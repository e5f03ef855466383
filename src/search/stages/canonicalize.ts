// The last stage: of the points that give the same fit, reports the canonical one.
import { SAME_COST, costTolerance } from "../../methods/tolerances";
import { startOf } from "../../model/model";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { CanonicalForms } from "../canonical-form";
import type { SearchContext } from "../host";
import { MOST_SEARCHED, sampleProblem, sampleSizeFor } from "../sample-problem";
import { SeparableStructure } from "../separable-structure";

/** A swap counts as a gain if it leaves less than this fraction of the distance to the start. */
const NEARER = 0.7;

/** Moves a recorded solution to its canonical form, unless that fits worse. */
export function inCanonicalForm(
  { host, problem }: SearchContext,
  forms: CanonicalForms,
  result: LocalSolution,
): LocalSolution {
  const canonical = forms.canonicalForm(result.x);
  if (canonical === result.x) return result;
  const again = host.solveFrom(problem, canonical, "search");
  const tolerance = costTolerance(result.cost, problem.noiseAt(result), SAME_COST.converged);
  if (!isMinimum(again) || again.cost > result.cost + tolerance) return result;
  host.record(again.unrecorded, problem.objective);
  return again;
}

/** Whether a change of sign, or a swap of two values, would bring x nearer to the start. */
function mayBeMirrored(x: Float64Array, start: Float64Array): boolean {
  const gap = (value: number, slot: number): number =>
    Math.abs(value - start[slot]) / (Math.abs(value) + Math.abs(start[slot]));
  const gainsBySwap = (a: number, b: number): boolean =>
    gap(x[a], b) + gap(x[b], a) < NEARER * (gap(x[a], a) + gap(x[b], b));
  return x.some((value, a) => value * start[a] < 0 || x.some((_, b) => b < a && gainsBySwap(a, b)));
}

/** For a run with no search: signs can change and like terms can swap on the way, and this puts them back. */
export function nearestToStart(context: SearchContext, result: LocalSolution): LocalSolution {
  const { host, problem, hasData } = context;
  const { model } = host;
  if (
    !isMinimum(result) ||
    !hasData ||
    result.x.length > MOST_SEARCHED ||
    !mayBeMirrored(result.x, startOf(model))
  )
    return result;
  // The order of the rows matters only to a parameter that has no start to stay near.
  const needsNoSample =
    problem.objective.count <= sampleSizeFor(problem) &&
    model.unknowns.every(({ start }) => start !== undefined);
  const forms = needsNoSample
    ? new CanonicalForms(problem, new SeparableStructure(problem.asLeastSquares()), model.unknowns)
    : sampleProblem(context).forms;
  return inCanonicalForm(context, forms, result);
}
