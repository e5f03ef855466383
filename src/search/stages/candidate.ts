// Ranks what a search by structure has found among the other minima.
import { isSameCost } from "../../methods/tolerances";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { replaces } from "../compare-minima";
import type { SearchContext } from "../host";
import type { UndeterminedPart } from "../undetermined";
import type { Ranking } from "./refine";

export interface Candidate {
  readonly solution: LocalSolution;
  /** The structure that the search followed. */
  readonly kind: "sum" | "groups";
  readonly starts: number;
  /** The groups or terms of which the solution holds some parameters. */
  readonly undetermined?: readonly UndeterminedPart[];
  /** Random starts of all parameters at once may still do better. */
  readonly needsMultistart: boolean;
}

/** `given` is the run from the user's start, if there was one. */
export function withCandidate(
  context: SearchContext,
  ranking: Ranking,
  given: LocalSolution | undefined,
  { solution, starts }: Candidate,
): Ranking {
  const { best } = ranking;
  const counted = { ...ranking, starts: ranking.starts + starts };
  const noise = context.problem.noiseAt(solution);
  const hasItsCost = ({ cost }: { cost: number }): boolean => isSameCost(cost, solution.cost, noise);
  if (best === solution || (hasItsCost(best) && isMinimum(best))) return counted;
  const isBetter = replaces(context, solution, best, best === given);
  const worse = isBetter ? best : solution;
  const others = ranking.others.filter((other) => !hasItsCost(other));
  return {
    ...counted,
    best: isBetter ? solution : best,
    others: isMinimum(worse) ? [...others, worse] : others,
    rejected: [...ranking.rejected, worse],
  };
}
