// With `per`, one start is unlikely to suit every group. So a group that fits badly is searched on its own rows, with
// all other parameters held: block coordinate descent, with a search in each block.
import { BoundedProblem } from "../../methods/bounded-problem";
import { withoutWeight } from "../../model/sample";
import { indices, sumOfSquares } from "../../numerics/vector";
import { type Group, groupsOf } from "../groups";
import { Multistart } from "../multistart";
import { serialCorrelation } from "../search-rows";
import { SeparableStructure } from "../separable-structure";

/** A group is in doubt if its residuals have this serial correlation, or this many times the best group's mean square. */
const DOUBT = { correlation: 2.5, meanSquare: 5 };
/** Sweeps over the groups go on while each leaves less than `left` of the cost. */
const SWEEPS = { most: 3, left: 0.99 };

function doubtfulGroups(problem: BoundedProblem, x: Float64Array): Group[] {
  const groups = groupsOf(problem)
    .filter(({ slots }) => [...slots].some((slot) => !problem.linear.includes(slot)))
    .map(({ rows, slots }) => {
      // Groups are compared by their scatter, which a sample's weights would distort.
      const bare = rows.terms.map((term) => ({ ...term, node: withoutWeight(problem.graph, term.node) }));
      const residuals = rows.withTerms(bare).residuals(x);
      return {
        rows,
        slots,
        meanSquare: sumOfSquares(residuals) / rows.count,
        correlation: serialCorrelation(residuals),
      };
    });
  const least = Math.min(...groups.map(({ meanSquare }) => meanSquare));
  const exact = problem.objective.roundoff(x) ** 2;
  return groups.filter(
    ({ meanSquare, correlation }) =>
      meanSquare > exact && (meanSquare > DOUBT.meanSquare * least || correlation > DOUBT.correlation),
  );
}

/** Returns whether the sweep lowered the cost enough to try another. */
function sweep(whole: Multistart): boolean {
  const { setup } = whole;
  const [best] = whole.minima;
  const groups = best ? doubtfulGroups(setup.problem, best.x) : [];
  if (groups.length === 0) return false;
  let { x } = best;
  groups.forEach(({ rows, slots }, done) => {
    setup.report(done, groups.length);
    const others = indices(x.length).filter((slot) => !slots.has(slot));
    const problem = new BoundedProblem(rows, setup.problem.box.holding(others, x));
    const structure = new SeparableStructure(problem.asLeastSquares());
    const own = new Multistart({
      ...setup,
      problem,
      structure,
      given: { x, open: [] },
      report: () => undefined,
    });
    own.descendFrom(x);
    own.run(1 / groups.length);
    x = own.minima[0]?.x ?? x;
  });
  return whole.descendFrom(x).cost < SWEEPS.left * best.cost;
}

export function searchGroups(multistart: Multistart): void {
  for (let round = 0; round < SWEEPS.most && sweep(multistart); round++);
}
