// The problem on the sample of rows that the search sees.
import { BoundedProblem } from "../methods/bounded-problem";
import type { EvaluatedPoint } from "../methods/linearized-point";
import { isSameCost } from "../methods/tolerances";
import { CanonicalForms } from "./canonical-form";
import type { SearchContext } from "./host";
import { searchRows } from "./search-rows";
import { SeparableStructure } from "./separable-structure";

/** The search sees this many rows, or this many for each parameter if that is more. */
const ROWS = { least: 400, perParameter: 25 };
/** Random starts cannot cover more dimensions than this; a user's start is then the only good guide. */
export const MOST_SEARCHED = 60;

export interface SampleProblem {
  readonly problem: BoundedProblem;
  readonly structure: SeparableStructure;
  readonly forms: CanonicalForms;
  /** The fraction of the whole cost that the sample comes to. */
  readonly share: number;
  /** How many times the usual number of rows it has. */
  readonly enlargement: number;
}

export function sampleSizeFor({ objective }: BoundedProblem): number {
  return Math.max(ROWS.least, ROWS.perParameter * objective.size);
}

export function sampleProblem({ host, problem: whole }: SearchContext, enlargement = 1): SampleProblem {
  const rows = searchRows(whole.objective, enlargement * sampleSizeFor(whole));
  const problem = new BoundedProblem(rows, whole.box);
  const structure = new SeparableStructure(problem.asLeastSquares());
  const forms = new CanonicalForms(problem, structure, host.model.unknowns);
  return { problem, structure, forms, share: rows.share / whole.objective.share, enlargement };
}

export function haveSameCost({ problem }: SampleProblem, a: EvaluatedPoint, b: EvaluatedPoint): boolean {
  return isSameCost(a.cost, b.cost, Math.min(problem.noiseAt(a), problem.noiseAt(b)));
}
