// A random start is unlikely to put many peaks in their places at once. So a sum of terms is built up one at a time.
import { startOf } from "../../model/model";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { scanBreakpoints } from "../breakpoints";
import { replaces } from "../compare-minima";
import type { SearchContext } from "../host";
import { MOST_SEARCHED, type SampleProblem } from "../sample-problem";
import { NOISE_CORRELATION, residualPattern } from "../search-rows";
import { SumSearch } from "../sums/search";
import { holdingUndetermined } from "../undetermined";
import type { Candidate } from "./candidate";
import { solvePastSaddles } from "./given-start";

/** Multistart follows for so few terms in any case, and for so few nonlinear parameters if the fit is in doubt. */
const MULTISTART = { terms: 3, parameters: 8 };

/** In a sum of so many terms, one that has no minimum does not fail the others. */
const MANY_TERMS = 6;

export function sumSearchOf({ host, problem }: SearchContext): SumSearch | undefined {
  const { model, seed } = host;
  return SumSearch.of(problem, {
    unknowns: model.unknowns,
    seed,
    report: (done, total, x) => host.progress(done, total, x && { x, cost: problem.objective.cost(x) }),
  });
}

/** The same fit as a minimum, with a few terms held. Undefined if that gives none. */
function withLimitsHeld(context: SearchContext, search: SumSearch, limit: Candidate): Candidate | undefined {
  const { x, undetermined } = search.holdingLimits(limit.solution.x);
  if (undetermined.length === 0) return undefined;
  const solution = solvePastSaddles(holdingUndetermined(context, undetermined, x), x, "search");
  return isMinimum(solution) && replaces(context, solution, limit.solution, false)
    ? { ...limit, solution, undetermined }
    : undefined;
}

/** Undefined where the model is no such sum, or is a long one whose starts leave nothing but noise. */
export function searchSum(
  context: SearchContext,
  { structure }: SampleProblem,
  given: LocalSolution | undefined,
  seeds: readonly Float64Array[],
): Candidate | undefined {
  const { host, problem } = context;
  const { nonlinear } = structure;
  const isLong = nonlinear.length > MOST_SEARCHED;
  if (isLong && given && isMinimum(given) && residualPattern(problem.objective, given.x) < NOISE_CORRELATION)
    return undefined;
  const search = sumSearchOf(context);
  if (!search) return undefined;
  const base = startOf(host.model);
  const known = [...seeds, ...(given ? [given.x] : [])].find((x) =>
    Number.isFinite(problem.objective.cost(x)),
  );
  // A likelihood may have no value before the first term stands, and least squares then leads the way.
  const plain = problem.asLeastSquares();
  const found =
    search.run(base, known) ??
    (plain === problem ? undefined : sumSearchOf({ ...context, problem: plain })?.run(base));
  if (!found) return undefined;
  const solution = solvePastSaddles(
    context,
    scanBreakpoints(problem, { x: found.x, cost: Infinity }).x,
    "search",
  );
  const covered = new Set(problem.graph.slotsOf(search.sums.whole.roots));
  const isInDoubt = !found.looksFinished || !isMinimum(solution) || problem.objective.terms.length > 1;
  const needsMultistart =
    search.sums.structure.termCount <= MULTISTART.terms ||
    (isInDoubt && nonlinear.length <= MULTISTART.parameters) ||
    nonlinear.some((slot) => !covered.has(slot));
  const candidate = { solution, kind: "sum", starts: found.attempts, needsMultistart } as const;
  const isLost =
    !isMinimum(solution) && solution.cost < Infinity && search.sums.structure.termCount >= MANY_TERMS;
  return (isLost && !needsMultistart && withLimitsHeld(context, search, candidate)) || candidate;
}

/** The parameters of each term that the data do not need. */
export function findSpareTerms(context: SearchContext, best: LocalSolution): number[][] {
  return (best.cost < Infinity && sumSearchOf(context)?.spareTerms(best.x, isMinimum(best))) || [];
}
