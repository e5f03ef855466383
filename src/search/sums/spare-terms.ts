// Terms that the data do not need. They fit noise, and tend to end as spikes through single rows or to cancel each
// other, where the sum of squares has no minimum. So they are moved to places where it has one.
import { indices, norm } from "../../numerics/vector";

import { MARGIN } from "../compare-minima";
import { missingKinds } from "./build-up";
import { isExact } from "./exchange";
import { type Breadth, type Moves, REFIT, byCost } from "./moves";
import { type PlacedTerm, type SumFit, neighboursOf } from "./partial-sums";

const BREADTH: Breadth = { windows: 12, refits: 13 };
/** A fit is on its way to a limit at infinity if the next step would change a parameter by this fraction. */
const UNSETTLED = 0.01;
/** The brief refit overrates what a term is worth, by less than this factor. */
const BRIEF_ERROR = 3;
const MOST_ROUNDS = 3;
/** In data without noise, a term is spare if it changes the sum by less than this fraction. */
const NEGLIGIBLE_TERM = 1e-7;
/** The operations that an elimination may spend on refits of the whole sum, and after which no new round begins. */
const MOST_WORK = 1e10;

/** The rise in cost below which a term is spare: its price in the Bayesian information criterion (Schwarz 1978). */
function priceOf({ sums }: Moves, fit: SumFit, { x }: PlacedTerm): number {
  const { problem, x: shared } = sums.subproblem({ ...fit, terms: [] }, []);
  const negligible = NEGLIGIBLE_TERM ** 2 * problem.objective.cost(shared) || 0;
  return Math.max(x.length * Math.log(sums.rows.rowCount) * sums.varianceOf(fit), negligible);
}

/**
 * Backward elimination. `spare` has the places of the removed terms in the fit, and `needed` is the fit without them.
 * Where the fit is at no minimum, many terms may cancel each other, so all are refitted after each removal.
 */
export function withoutSpareTerms(moves: Moves, fit: SumFit): { needed: SumFit; spare: number[] } {
  const { sums } = moves;
  const mostWork = sums.work + MOST_WORK;
  const places = [...fit.terms.keys()];
  const spare: number[] = [];
  let needed = fit;
  for (const { term, cost } of moves.weakestFirst(fit)) {
    const place = fit.terms.indexOf(term);
    const price = priceOf(moves, fit, term);
    const dying = needed.terms[places.indexOf(place)];
    let smaller = cost - fit.cost < BRIEF_ERROR * price ? moves.death(needed, [dying]) : undefined;
    const isNeeded = (): boolean => !(smaller && smaller.cost - needed.cost < price);
    if (isNeeded() && !fit.isStationary && sums.work < mostWork)
      smaller = sums.refit(
        { ...needed, terms: needed.terms.filter((other) => other !== dying) },
        REFIT.brief,
      );
    if (!smaller || isNeeded()) continue;
    spare.push(...places.splice(places.indexOf(place), 1));
    needed = smaller;
  }
  return { needed, spare };
}

/** Those of the `moving` terms that another step would still change much, or that the derivatives do not determine. */
function unsettledTerms({ sums }: Moves, fit: SumFit, moving: readonly PlacedTerm[]): PlacedTerm[] {
  const { problem, x } = sums.subproblem(fit, moving);
  const qr = problem.linearizeAt(x)?.qr;
  if (!qr) return [...moving];
  const [step, independent] = [qr.step(), qr.order.slice(0, qr.rank)];
  const isDependent = (slot: number): boolean =>
    !independent.includes(slot) && !problem.box.sideOf(slot, x[slot]);
  let end = fit.shared.length;
  return moving.filter((term) => {
    const slots = indices(term.x.length).map(() => end++);
    return slots.some((slot) => isDependent(slot) || Math.abs(step[slot]) > UNSETTLED * Math.abs(x[slot]));
  });
}

function withSettledTerm(moves: Moves, fit: SumFit): SumFit | undefined {
  const births = byCost(moves.births(fit, missingKinds(moves, fit)[0], BREADTH));
  const surroundings = ({ terms }: SumFit): PlacedTerm[] => {
    const added = terms[fit.terms.length];
    return [added, ...neighboursOf(added, terms)];
  };
  for (const birth of births) {
    const refitted = moves.sums.refit(birth, REFIT.final, surroundings(birth));
    if (refitted.isStationary && unsettledTerms(moves, refitted, surroundings(refitted)).length === 0)
      return refitted;
  }
  return births[0];
}

function refilled(moves: Moves, from: SumFit): SumFit | undefined {
  let fit: SumFit | undefined = moves.sums.refit(from, REFIT.whole);
  while (fit && missingKinds(moves, fit).length > 0) fit = withSettledTerm(moves, fit);
  return fit && moves.sums.refit(fit, REFIT.final);
}

/**
 * The converged fit. If that is no isolated minimum, its spare terms are placed anew, and after that the unsettled ones too.
 * A limit at infinity stands if no minimum fits about as well.
 */
export function settled(moves: Moves, from: SumFit): SumFit {
  const { sums } = moves;
  const isSettled = (fit: SumFit): boolean =>
    fit.isStationary && unsettledTerms(moves, fit, fit.terms).length === 0;
  const mostWork = sums.work + MOST_WORK;
  let best = sums.refit(from, REFIT.final);
  if (isExact(sums, best)) return best;
  for (let round = 0; round < MOST_ROUNDS && sums.work < mostWork && !isSettled(best); round++) {
    const { needed, spare } = withoutSpareTerms(moves, best);
    const rest = sums.refit(needed, REFIT.final);
    const unsettled = round > 0 ? unsettledTerms(moves, rest, rest.terms) : [];
    if (spare.length + unsettled.length === 0) continue;
    const other = refilled(moves, { ...rest, terms: rest.terms.filter((term) => !unsettled.includes(term)) });
    if (!other) break;
    const mostCost = isSettled(other) ? rest.cost + MARGIN.limit * sums.varianceOf(rest) : best.cost;
    if (other.cost < mostCost) best = other;
  }
  return best;
}

/** Holds the nonlinear parameters of up to `most` unsettled terms, the largest first, until the others have a minimum. */
export function withLimitsHeld(moves: Moves, from: SumFit, most: number): SumFit {
  const fit = moves.sums.refit(from, REFIT.final);
  const free = unsettledTerms(moves, fit, fit.terms).filter(({ box, kind }) => box === kind.box);
  const [largest] = free.sort((a, b) => norm(b.values) - norm(a.values));
  if (!largest || most === 0) return fit;
  const held = { ...largest, box: largest.box.holding(largest.kind.nonlinear, largest.x) };
  return withLimitsHeld(moves, { ...fit, terms: fit.terms.with(fit.terms.indexOf(largest), held) }, most - 1);
}
