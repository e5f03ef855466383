// What follows multistart, for a model with differential equations.
import { slotFamilies } from "../../graph/structure";
import type { Descent } from "../../methods/lm/descend";
import { pick } from "../../numerics/vector";
import type { Multistart } from "../multistart";

const MAX_CONTINUATIONS = 6;

/** The valleys of rate constants are far straighter in logarithms, so the best point follows its own to the end there. */
export function continueBest(multistart: Multistart): void {
  for (
    let round = 0, [best] = multistart.minima;
    best && !best.isStationary && round < MAX_CONTINUATIONS;
    round++
  ) {
    multistart.descendFrom(best.x);
    if (multistart.minima[0] === best) return;
    [best] = multistart.minima;
  }
}

/**
 * The minimum that is reached when every group starts from the median of the best point's groups. Rates in a chain can often
 * change places with no change in the fit, as those of absorption and elimination do. Each group could then end in either
 * order, which would make the groups look far more different than they are.
 */
export function descendFromMedians(multistart: Multistart): Descent | undefined {
  const { graph, objective } = multistart.setup.problem;
  const [best] = multistart.minima;
  const roots = objective.terms.filter(({ block }) => block).map(({ node }) => node);
  const families = slotFamilies(graph, roots).filter(({ length }) => length > 1);
  if (!best || families.length === 0) return undefined;
  const x = best.x.slice();
  for (const slots of families) {
    // The lower median is one group's own value, and so lies in one of the two orders.
    const middle = pick(best.x, slots).sort()[(slots.length - 1) >> 1];
    for (const slot of slots) x[slot] = middle;
  }
  return multistart.descendFrom(x);
}
