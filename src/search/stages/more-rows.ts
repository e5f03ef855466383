// A sample can miss a narrow or faint feature of the data. Where there are signs of that, the search runs on more rows.
import { isSameCost } from "../../methods/tolerances";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { isMisledBySample, isWithinSamplingError, replaces } from "../compare-minima";
import type { SearchContext } from "../host";
import { sampleProblem } from "../sample-problem";
import { residualPattern } from "../search-rows";
import { type Ranking, searchAndRefine } from "./refine";

const ENLARGEMENT = 8;
/** The serial correlation, in standard deviations, above which the residuals of all rows show a missed feature. */
const CLEAR_PATTERN = 4;

export function needsMoreRows(
  context: SearchContext,
  { sample, best, rejected, sampleMinima }: Ranking,
): boolean {
  if (sample.share === 1 || best.cost === Infinity) return false;
  // Without the feature, the minima only fit noise, and all fit about equally well.
  return (
    rejected.some((other) => isWithinSamplingError(context, other, best)) ||
    (sampleMinima?.[0] && isMisledBySample(sample, sampleMinima[0], best)) ||
    residualPattern(context.problem.objective, best.x) > CLEAR_PATTERN
  );
}

/** The minima that were refined the first time still count, as they may not be refined again. */
export function searchMoreRows(
  context: SearchContext,
  given: LocalSolution | undefined,
  first: Ranking,
): Ranking {
  const second = searchAndRefine(context, sampleProblem(context, ENLARGEMENT), given, [first.best.x]);
  const keepsFirst = replaces(context, first.best, second.best, second.best === given);
  const [kept, other] = keepsFirst ? [first, second] : [second, first];
  const known = [kept.best, ...kept.others];
  const isNew = (minimum: LocalSolution): boolean =>
    isMinimum(minimum) &&
    known.every(({ cost }) => !isSameCost(cost, minimum.cost, context.problem.noiseAt(minimum)));
  return {
    ...kept,
    sample: second.sample,
    sampleMinima: second.sampleMinima,
    starts: first.starts + second.starts,
    others: [...kept.others, ...[other.best, ...other.rejected].filter(isNew)],
  };
}
