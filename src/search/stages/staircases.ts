// A parameter inside `floor` or `ceil` has no slope, though it matters. The continuous relaxation of the formula places it
// roughly. A (1+1) evolution strategy (Rechenberg 1973) then moves the steps, with the other parameters refitted each time.
import { roundedNodesOf, withoutRounding } from "../../graph/relaxation";
import { BoundedProblem } from "../../methods/bounded-problem";
import type { EvaluatedPoint } from "../../methods/linearized-point";
import { minimumHolding } from "../../methods/lm/descend";
import { type Random, logUniform, normalDeviate, seededRandom } from "../../numerics/random";
import { Multistart } from "../multistart";
import { SeparableStructure } from "../separable-structure";

const REFIT = { iterations: 3, reduction: 1e-6 };
/** The strategy ends after so many trials in a row without a gain, or so many in all. */
const TRIALS = { idle: 150, most: 1500 };
/** A move changes a parameter by about a fraction of itself, drawn from this range. */
const MOVE = { least: 1e-3, most: 0.5 };
/** Last, each parameter is scanned over this factor both ways, at so many values. */
const SCAN = { factor: 8, values: 256 };
/** The part of a whole search's budget that the relaxation gets. */
const RELAXED_SHARE = 0.25;
/** So many of the best minima are evolved, besides that of the relaxation. */
const PARENTS = 3;

function relaxedMinimum({ setup, minima }: Multistart): Float64Array | undefined {
  const { objective, graph, box } = setup.problem;
  const terms = objective.terms.map((term) => ({ ...term, node: withoutRounding(graph, term.node) }));
  const problem = new BoundedProblem(objective.withTerms(terms), box);
  const structure = new SeparableStructure(problem.asLeastSquares());
  const relaxed = new Multistart({ ...setup, problem, structure, report: () => undefined });
  if (minima.length > 0) relaxed.descendFrom(minima[0].x);
  relaxed.run(RELAXED_SHARE);
  return relaxed.minima[0]?.x;
}

function scanned(problem: BoundedProblem, slots: readonly number[], from: Float64Array): Float64Array {
  let best: EvaluatedPoint = minimumHolding(problem, slots, from, REFIT);
  for (const slot of slots) {
    const { x } = best;
    for (let k = 0; k < SCAN.values; k++) {
      const value = x[slot] * logUniform(k / SCAN.values, 1 / SCAN.factor, SCAN.factor);
      const tried = minimumHolding(problem, slots, problem.box.clamp(x.with(slot, value)), REFIT);
      if (tried.cost < best.cost) best = tried;
    }
  }
  return best.x;
}

function evolve(
  problem: BoundedProblem,
  slots: readonly number[],
  from: Float64Array,
  random: Random,
): Float64Array {
  let best: EvaluatedPoint = minimumHolding(problem, slots, from, REFIT);
  for (let trial = 0, idle = 0; trial < TRIALS.most && idle < TRIALS.idle * slots.length; trial++, idle++) {
    const mutant = best.x.slice();
    for (const slot of slots)
      mutant[slot] +=
        normalDeviate(random) * logUniform(random(), MOVE.least, MOVE.most) * (mutant[slot] || 1);
    const tried = minimumHolding(problem, slots, problem.box.clamp(mutant), REFIT);
    if (tried.cost < best.cost * (1 - REFIT.reduction)) idle = 0;
    // Equal costs are accepted, so that it drifts across each level stretch.
    if (tried.cost <= best.cost * (1 + REFIT.reduction)) best = tried;
  }
  return best.x;
}

export function searchStaircases(multistart: Multistart): void {
  const { problem, seed } = multistart.setup;
  const { graph, roots, box } = problem;
  const rounded = roots.flatMap((root) => roundedNodesOf(graph, root));
  const slots = graph.slotsOf(rounded).filter((slot) => !box.holds(slot));
  if (slots.length === 0) return;
  const random = seededRandom(seed);
  const parents = [relaxedMinimum(multistart), ...multistart.minima.slice(0, PARENTS).map(({ x }) => x)];
  for (const x of parents) if (x) multistart.descendFrom(evolve(problem, slots, x, random));
  const [best] = multistart.minima;
  if (best) multistart.descendFrom(evolve(problem, slots, scanned(problem, slots, best.x), random));
}
