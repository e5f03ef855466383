import type { Node, NodeId } from "./node";

/** Where at least one id in so many is marked, reading the marks in order is quicker than sorting. */
const DENSE = 32;

/** By node; all zero between two walks. */
let marks = new Uint8Array(0);

/** The nodes that the roots depend on, ascending. Where `enter` refuses a node, its operands are not followed. */
export function reachableNodes(
  nodes: readonly Node[],
  roots: readonly NodeId[],
  enter?: (node: Node) => boolean,
): NodeId[] {
  if (marks.length < nodes.length) marks = new Uint8Array(4 * nodes.length);
  const found: NodeId[] = [];
  let last = 0;
  for (let k = 0; k < roots.length; k++) {
    if (marks[roots[k]] === 0) found.push(roots[k]);
    marks[roots[k]] = 1;
    last = Math.max(last, roots[k]);
  }
  for (let next = 0; next < found.length; next++) {
    const node = nodes[found[next]];
    if (enter && !enter(node)) continue;
    for (let k = 0; k < node.args.length; k++) {
      if (marks[node.args[k]] === 0) found.push(node.args[k]);
      marks[node.args[k]] = 1;
    }
  }
  if (last > DENSE * found.length) found.sort((a, b) => a - b);
  else for (let id = 0, next = 0; id <= last; id++) if (marks[id] !== 0) found[next++] = id;
  for (let k = 0; k < found.length; k++) marks[found[k]] = 0;
  return found;
}
