import { EPSILON } from "../numerics/vector";
import { type Graph, MINUS_ONE, ONE, ZERO } from "./graph";
import { type NodeId, isActive, isOperation } from "./node";
import { partialOf } from "./partials";

/** The error that an external function admits to, in units of round-off. */
function ownErrorOf(graph: Graph, id: NodeId): NodeId {
  const { value, args } = graph.nodes[id];
  const error = graph.externalQuantity({ ...graph.externals[value], isErrorBound: true }, args);
  return graph.apply("div", error, graph.constant(EPSILON));
}

/**
 * A running error bound (Wilkinson 1963): times the unit round-off, it bounds how much of `root` is rounding.
 * What no parameter touches counts as exact, since it rounds the same way at every point.
 */
export function roundoffOf(graph: Graph, root: NodeId, isInexact = isActive): NodeId {
  const bounds = new Map<NodeId, NodeId>();
  for (const id of graph.reachable([root], isInexact)) {
    const { op, args, value } = graph.nodes[id];
    if (!isInexact(graph.nodes[id])) continue;
    let bound = graph.apply("abs", id);
    if (op === "sum") {
      bound = graph.apply("add", bound, graph.reduce("sum", value, bounds.get(args[0]) ?? ZERO));
    } else if (op === "prod") {
      bound = graph.apply("mul", bound, graph.constant(4 * graph.loopCounts[value]));
    } else if (isOperation(op) || op === "external") {
      if (op === "external") bound = graph.apply("add", bound, ownErrorOf(graph, id));
      for (let position = 0; position < args.length; position++) {
        const inherited = bounds.get(args[position]);
        if (inherited === undefined) continue;
        const partial = partialOf(graph, id, op, position);
        const isUnit = partial === ONE || partial === MINUS_ONE;
        bound = graph.apply(
          "add",
          bound,
          isUnit ? inherited : graph.apply("scale", graph.apply("abs", partial), inherited),
        );
      }
    }
    bounds.set(id, bound);
  }
  return bounds.get(root) ?? ZERO;
}
