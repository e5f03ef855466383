// Looks for other values that give exactly the same curve, as when the rates of absorption and elimination are exchanged
// and the volume changes with them. Changes of sign, exchanges of like terms and aliases of a wave do not count.
import { anglesOf } from "../../graph/queries";
import type { LinearizedPoint } from "../../methods/linearized-point";
import { minimumHolding } from "../../methods/lm/descend";
import { SAME_COST, SAME_VALUE, costTolerance } from "../../methods/tolerances";
import { indices, maxNorm, pick } from "../../numerics/vector";
import { type LocalSolution, isMinimum } from "../../optimality/verdict";
import type { SearchContext } from "../host";
import { MOST_SEARCHED, type SampleProblem, haveSameCost } from "../sample-problem";
import { FULL_DESCENT } from "../starts/run-start";
import { mirrorImages } from "./mirror-images";
import type { Ranking } from "./refine";

/** A parameter counts as zero if its effect on the residuals is, at both points, below this fraction of the largest. */
const NEGLIGIBLE = 1e-6;
/** A frequency or phase that differs by more than this fraction belongs to an alias, of which there is no end. */
const ALIAS = 0.1;
const MOST_VERIFIED = 2;

function agree(a: number, b: number, fraction: number): boolean {
  return Math.abs(a - b) <= fraction * Math.max(Math.abs(a), Math.abs(b));
}

function areRearranged(a: Float64Array, b: Float64Array): boolean {
  const sorted = b.toSorted();
  return a.toSorted().every((value, k) => agree(value, sorted[k], SAME_VALUE));
}

function differsInMeaning(
  { problem, structure }: SampleProblem,
  { columnNorms }: LinearizedPoint,
  points: readonly [Float64Array, Float64Array],
): boolean {
  const { graph, roots } = problem;
  const effects = columnNorms.map(
    (length, slot) => length * Math.max(...points.map((x) => Math.abs(x[slot]))),
  );
  const least = NEGLIGIBLE * maxNorm(points[0].map((value, slot) => value * columnNorms[slot]));
  const [a, b] = points.map((x) => x.map((value, slot) => (effects[slot] < least ? 0 : value)));
  const haveSameSizes = (slots: readonly number[]): boolean =>
    areRearranged(pick(a, slots).map(Math.abs), pick(b, slots).map(Math.abs));
  const { nonlinear } = structure;
  const isMirrored = haveSameSizes(nonlinear) && !areRearranged(pick(a, nonlinear), pick(b, nonlinear));
  const inAngles = graph.slotsOf(roots.flatMap((root) => anglesOf(graph, root)));
  const isAlias = inAngles.some((slot) => !agree(a[slot], b[slot], ALIAS));
  return !isMirrored && !isAlias && !haveSameSizes(indices(a.length));
}

export function findTwin(
  { host, problem, hasData }: SearchContext,
  { sample, sampleMinima }: Ranking,
  best: LocalSolution,
): LocalSolution | undefined {
  const { linearized } = best;
  const { length } = sample.structure.nonlinear;
  if (!hasData || !isMinimum(best) || !linearized || length === 0 || length > MOST_SEARCHED) return undefined;
  // Where parameters are redundant, or a break lies in a gap, equal fits have no end.
  if (linearized.qr.rank < problem.graph.slotsOf(problem.roots).length) return undefined;
  const own = minimumHolding(sample.problem, [], best.x, FULL_DESCENT);
  const tolerance = costTolerance(best.cost, problem.noiseAt(best), SAME_COST.searched);
  const candidates = (sampleMinima ?? mirrorImages(sample, host.model.unknowns, own.x)).filter(
    (other) => haveSameCost(sample, own, other) && differsInMeaning(sample, linearized, [own.x, other.x]),
  );
  for (const { x } of candidates.slice(0, MOST_VERIFIED)) {
    const twin = host.solveFrom(problem, x, "search");
    const isEqual = isMinimum(twin) && Math.abs(twin.cost - best.cost) <= tolerance;
    if (isEqual && differsInMeaning(sample, linearized, [best.x, twin.x])) return twin;
  }
  return undefined;
}
