import { type Graph, MINUS_ONE, type NodeId, ONE, ZERO, isActive, isOperation } from "./graph";
import { slopeOf } from "./slopes";

/**
 * A running error bound (Wilkinson 1963): times the unit round-off, it bounds how much of `root` is rounding.
 * What no parameter touches counts as exact, since it rounds the same way at every point.
 */
export function roundoffOf(graph: Graph, root: NodeId): NodeId {
  const bounds = new Map<NodeId, NodeId>();
  for (const id of graph.reachable([root], isActive)) {
    const { op, args, value, active } = graph.nodes[id];
    if (!active) continue;
    let bound = graph.apply("abs", id);
    if (op === "sum") {
      bound = graph.apply("add", bound, graph.reduce("sum", value, bounds.get(args[0]) ?? ZERO));
    } else if (op === "prod") {
      bound = graph.apply("mul", bound, graph.constant(4 * graph.loopCounts[value]));
    } else if (isOperation(op)) {
      for (let position = 0; position < args.length; position++) {
        const inherited = bounds.get(args[position]);
        if (inherited === undefined) continue;
        const slope = slopeOf(graph, id, op, position);
        const isUnit = slope === ONE || slope === MINUS_ONE;
        bound = graph.apply(
          "add",
          bound,
          isUnit ? inherited : graph.apply("scale", graph.apply("abs", slope), inherited),
        );
      }
    }
    bounds.set(id, bound);
  }
  return bounds.get(root) ?? ZERO;
}
