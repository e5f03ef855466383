// A random start is unlikely to put many peaks in their places at once. So a sum of terms is built up one at a time.
import { startOf } from "../../model/model";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import { scanBreakpoints } from "../breakpoints";
import type { SearchContext } from "../host";
import { MOST_SEARCHED, type SampleProblem } from "../sample-problem";
import { NOISE_CORRELATION, residualPattern } from "../search-rows";
import { SumSearch } from "../sums/search";
import type { Candidate } from "./candidate";
import { solvePastSaddles } from "./given-start";

/** Multistart follows for so few terms in any case, and for so few nonlinear parameters if the fit is in doubt. */
const MULTISTART = { terms: 3, parameters: 8 };

export function sumSearchOf({ host, problem }: SearchContext): SumSearch | undefined {
  const { model, seed } = host;
  return SumSearch.of(problem, {
    unknowns: model.unknowns,
    seed,
    report: (done, total, x) => host.progress(done, total, x && { x, cost: problem.objective.cost(x) }),
  });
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
  return { solution, kind: "sum", starts: found.attempts, needsMultistart };
}

/** The parameters of each term that the data do not need. */
export function findSpareTerms(context: SearchContext, best: LocalSolution): number[][] {
  return (best.cost < Infinity && sumSearchOf(context)?.spareTerms(best.x, isMinimum(best))) || [];
}
