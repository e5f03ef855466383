// Under a loss the search needs help: outliers pull least squares into the wrong valley, and far from the data a
// redescending loss is flat. So it is given the minima of plain fits, with and without the rows that look wild.
import { median } from "../linalg/vector";
import { PlainSurface } from "../methods/trust-region/surface";
import { observedOf } from "../model/model";
import type { Objective, Term } from "../model/objective";
import { pickRows } from "../model/rows";
import { auto } from "./auto";
import type { Course } from "./course";
import { scalesAt } from "./loss-scale";
import { searchRows } from "./search/search-rows";
import { Terrain, descend } from "./terrain";

const MOST_ROWS = 4000;
/** A row is wild if it is this many times the usual distance from the median of its neighbours. */
const WILD = { neighbours: 3, distance: 6 };
const EASING = { rounds: 8, effort: { iterations: 15, gain: 1e-6 } };

/** The term, whose rows are in the order of its predictors, without the wild ones. */
function tamed({ compiler }: Objective, term: Term): Term {
  const side = term.block?.loss && observedOf(compiler.graph, term.block);
  if (side === undefined) return term;
  const observed = compiler.evaluate(side, term);
  const width = 2 * WILD.neighbours + 1;
  const distances = observed.map((value, row) => {
    const first = Math.max(0, Math.min(row - WILD.neighbours, observed.length - width));
    return Math.abs(value - median(observed.subarray(first, first + width)));
  });
  // On a steady slope a row is its own neighbourhood's median, so the steps between rows give the scale.
  const usual = median(observed.subarray(1).map((value, row) => Math.abs(value - observed[row])));
  const kept = [...distances.keys()].filter((row) => !(distances[row] > WILD.distance * usual));
  return kept.length > term.rowCount / 2 ? { ...term, ...pickRows(term.columns, kept) } : term;
}

/** Lets the loss take hold by degrees, at scales that shrink with the residuals. */
function eased({ formulation, box }: Course, alpha: number | undefined, from: Float64Array): Float64Array {
  const given = scalesAt(formulation, from);
  let x = from;
  for (let round = 0; round < EASING.rounds; round++) {
    const scales = scalesAt(formulation, x, true).map((scale, k) =>
      formulation.model.blocks[k].loss?.scale === undefined ? scale : Math.max(scale, given[k]),
    );
    x = descend(
      new PlainSurface(formulation.objective({ alpha, scales }).sample(MOST_ROWS)),
      box,
      x,
      EASING.effort,
    ).x;
  }
  return x;
}

/** Points from which a fit with a loss may start, those with the least median residual first. */
export function robustSeeds(course: Course, alpha: number | undefined): Float64Array[] {
  const { formulation, box } = course;
  const all = searchRows(formulation.objective({ alpha }), MOST_ROWS);
  const tame = all.withTerms(all.terms.map((term) => tamed(all, term)));
  const ends = (tame.count < all.count ? [tame, all] : [all]).map(
    (rows) => auto(course.aside(), new Terrain(rows, box)).verdict.x,
  );
  const spreadAt = (x: Float64Array): number =>
    scalesAt(formulation, x, true).reduce((sum, scale) => sum + Math.log(scale), 0);
  const seeds = ends
    .filter((x) => Number.isFinite(formulation.plain().cost(x)))
    .map((x) => eased(course, alpha, x));
  return seeds.sort((a, b) => spreadAt(a) - spreadAt(b));
}
