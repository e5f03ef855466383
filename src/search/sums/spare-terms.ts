// Terms that the data do not need. They fit noise, and tend to end as spikes through single rows or to cancel each
// other, where the sum of squares has no minimum. So they are moved to places where it has one.
import { maxNorm, sumOfSquares } from "../../numerics/vector";
import { missingKinds } from "./build-up";
import { isExact } from "./exchange";
import { type Breadth, type Moves, REFIT, byCost } from "./moves";
import { type PlacedTerm, type SumFit, neighboursOf } from "./partial-sums";

const BREADTH: Breadth = { windows: 12, refits: 13 };
/** A term is a spike if its sum of squares is below that of so many rows at its greatest height. */
const SPIKE_ROWS = 1.8;
/** A fit is on its way to a limit at infinity if the next step would change a parameter by this fraction. */
const UNSETTLED = 0.01;
/** The brief refit overrates what a term is worth, by less than this factor. */
const BRIEF_ERROR = 3;

/** The rise in cost below which a term is spare: its price in the Bayesian information criterion (Schwarz 1978). */
function priceOf({ sums }: Moves, fit: SumFit, { x }: PlacedTerm): number {
  return x.length * Math.log(sums.rows.rowCount) * sums.varianceOf(fit);
}

/** Backward elimination. `spare` has the places of the removed terms in the fit, and `needed` is the fit without them. */
export function withoutSpareTerms(moves: Moves, fit: SumFit): { needed: SumFit; spare: number[] } {
  const places = [...fit.terms.keys()];
  const spare: number[] = [];
  let needed = fit;
  for (const { term, cost } of moves.weakestFirst(fit)) {
    const place = fit.terms.indexOf(term);
    const price = priceOf(moves, fit, term);
    if (cost - fit.cost > BRIEF_ERROR * price) continue;
    const smaller = moves.death(needed, [needed.terms[places.indexOf(place)]]);
    if (!(smaller.cost - needed.cost < price)) continue;
    spare.push(...places.splice(places.indexOf(place), 1));
    needed = smaller;
  }
  return { needed, spare };
}

function isSpike({ values }: PlacedTerm): boolean {
  return !(sumOfSquares(values) > SPIKE_ROWS * maxNorm(values) ** 2);
}

/** Whether the `moving` terms, which have been refitted, are at an isolated minimum. */
function isSettled({ sums }: Moves, fit: SumFit, moving: readonly PlacedTerm[]): boolean {
  const { problem, x } = sums.subproblem(fit, moving);
  const linearized = fit.isStationary ? problem.linearizeAt(x) : undefined;
  if (!linearized || linearized.qr.rank < linearized.free.length) return false;
  return linearized.qr.step().every((move, slot) => Math.abs(move) <= UNSETTLED * Math.abs(x[slot]));
}

function withSettledTerm(moves: Moves, fit: SumFit): SumFit | undefined {
  const births = byCost(moves.births(fit, missingKinds(moves, fit)[0], BREADTH));
  const surroundings = ({ terms }: SumFit): PlacedTerm[] => {
    const added = terms[fit.terms.length];
    return [added, ...neighboursOf(added, terms)];
  };
  for (const birth of births) {
    const refitted = moves.sums.refit(birth, REFIT.final, surroundings(birth));
    const around = surroundings(refitted);
    if (!isSpike(around[0]) && isSettled(moves, refitted, around)) return refitted;
  }
  return births[0];
}

/** The converged fit. If that is no isolated minimum, its spare terms are placed anew. */
export function settled(moves: Moves, from: SumFit): SumFit {
  const fit = moves.sums.refit(from, REFIT.final);
  if (isExact(moves.sums, fit) || (!fit.terms.some(isSpike) && isSettled(moves, fit, fit.terms))) return fit;
  const { needed, spare } = withoutSpareTerms(moves, fit);
  if (spare.length === 0) return fit;
  let grown: SumFit | undefined = moves.sums.refit(needed, REFIT.final);
  for (let k = 0; grown && k < spare.length; k++) grown = withSettledTerm(moves, grown);
  return grown ? moves.sums.refit(grown, REFIT.final) : fit;
}
