import { type Graph, type NodeId, ZERO, isOperation } from "./graph";
import { slopeOf } from "./slopes";

/**
 * A running error bound (Wilkinson 1963): times the unit round-off, it bounds how much of `root` is rounding.
 * What no parameter touches counts as exact, since it rounds the same way at every point.
 */
export function roundoffOf(graph: Graph, root: NodeId): NodeId {
  const bounds = new Map<NodeId, NodeId>();
  for (const id of graph.reachable([root], (node) => node.active)) {
    const { op, args, value, active } = graph.nodes[id];
    if (!active) continue;
    let bound = graph.apply("abs", id);
    if (op === "sum") {
      bound = graph.apply("add", bound, graph.reduce("sum", value, bounds.get(args[0]) ?? ZERO));
    } else if (op === "prod") {
      bound = graph.apply("mul", bound, graph.constant(4 * graph.loopCounts[value]));
    } else if (isOperation(op)) {
      args.forEach((arg, position) => {
        const inherited = bounds.get(arg);
        const slope = inherited === undefined ? ZERO : slopeOf(graph, id, op, position);
        bound = graph.apply("add", bound, graph.apply("scale", graph.apply("abs", slope), inherited ?? ZERO));
      });
    }
    bounds.set(id, bound);
  }
  return bounds.get(root) ?? ZERO;
}
