// Looks among the other minima for one that the data cannot rule out.
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { type LocalSolution, checkOptimality, isMinimum } from "../../optimality/verdict";
import { fitsAboutAsWell } from "../compare-minima";
import type { SearchContext } from "../host";
import type { Ranking } from "./refine";

export function findRival(
  context: SearchContext,
  { sample, best, others }: Ranking,
  displaced: LocalSolution | undefined,
): EvaluatedPoint | undefined {
  const { host, problem } = context;
  return others.find((other) => {
    if (other === displaced || !fitsAboutAsWell(context, other, best)) return false;
    if ("termination" in other) return true;
    // A point that was not refined is known to be a minimum only of the sample.
    if (sample.share < 1) return false;
    const unused = problem.unusedSlots(host.model);
    return isMinimum(checkOptimality(problem, { x: other.x, termination: best.termination }, { unused }));
  });
}
