import { reverseGradient } from "./derivatives";
import { type Graph, NO_SLOT, ZERO } from "./graph";
import type { NodeId } from "./node";
import { substitute } from "./rewrite";

/** A slot that no model has. */
const SPARE_SLOT = NO_SLOT - 2;

/** The derivative of any formula, loops included, by a column. The column stands in as a parameter for the reverse sweep. */
export function columnDerivative(graph: Graph, root: NodeId, column: NodeId): NodeId {
  const { origin } = graph;
  const [spare, slot] = [graph.parameter(SPARE_SLOT), graph.constant(SPARE_SLOT)];
  const gradient = reverseGradient(graph, substitute(graph, root, new Map([[column, spare]])));
  const derivative = gradient.find((contribution) => contribution.slot === slot)?.value ?? ZERO;
  graph.origin = origin;
  return substitute(graph, derivative, new Map([[spare, column]]));
}
