// Exact derivatives by the reverse mode, written as further nodes of the same graph.
import { type Graph, NO_SLOT, ONE, ZERO } from "./graph";
import { type Node, type NodeId, isOperation } from "./node";
import { partialOf } from "./partials";

/** For every turn of `loops`, `value` is added to the output numbered `slot`. */
export interface Contribution {
  readonly loops: readonly number[];
  readonly slot: NodeId;
  readonly value: NodeId;
}

type Adjoints = Map<NodeId, NodeId>;

function addTo(graph: Graph, adjoints: Adjoints, id: NodeId, amount: NodeId): void {
  if (amount === ZERO) return;
  const earlier = adjoints.get(id);
  adjoints.set(id, earlier === undefined ? amount : graph.apply("add", earlier, amount));
}

/** The same body over a fresh loop of the same length. */
function overFreshLoop(graph: Graph, body: NodeId, loop: number): { body: NodeId; loop: number } {
  const fresh = graph.loop(graph.loopCounts[loop]);
  const inLoop = (node: Node): boolean => node.loops.includes(loop);
  const renamed = new Map([[graph.counter(loop), graph.counter(fresh)]]);
  for (const id of graph.reachable([body], inLoop)) {
    const node = graph.nodes[id];
    if (!inLoop(node) || renamed.has(id)) continue;
    const args = node.args.map((arg) => renamed.get(arg) ?? arg);
    renamed.set(id, graph.rebuild(id, args));
  }
  return { body: renamed.get(body) ?? body, loop: fresh };
}

/** Up to this many factors, each one's derivative multiplies all the others anew. */
const SHORT_PRODUCT = 100;

/**
 * In linear time, by dividing the product of the factors that are not zero. A single other factor that is zero stays in as
 * itself, since second derivatives need its derivative. With two, the product and its derivative both vanish.
 */
function otherFactorsOfLong(graph: Graph, body: NodeId, loop: number): NodeId {
  const sumOfOthers = (term: NodeId): NodeId => graph.apply("sub", graph.reduce("sum", loop, term), term);
  const isZero = graph.apply("equal", body, ZERO);
  const nonzero = graph.apply("select", isZero, ONE, body);
  const zeroCount = sumOfOthers(isZero);
  const soleZero = graph.apply(
    "scale",
    graph.apply("equal", zeroCount, ONE),
    sumOfOthers(graph.apply("select", isZero, body, ZERO)),
  );
  const rest = graph.apply("div", graph.reduce("prod", loop, nonzero), nonzero);
  return graph.apply("scale", rest, graph.apply("select", zeroCount, soleZero, ONE));
}

/** The product of all the other factors. */
function otherFactors(graph: Graph, body: NodeId, loop: number): NodeId {
  if (graph.loopCounts[loop] > SHORT_PRODUCT) return otherFactorsOfLong(graph, body, loop);
  const other = overFreshLoop(graph, body, loop);
  const isThisOne = graph.apply("equal", graph.counter(other.loop), graph.counter(loop));
  return graph.reduce("prod", other.loop, graph.apply("select", isThisOne, ONE, other.body));
}

class ReverseSweep {
  readonly contributions: Contribution[] = [];

  /** It leaves out what depends only on parameters from the slot `end` on. */
  constructor(
    private readonly graph: Graph,
    private readonly end: number,
  ) {}

  /** Within a loop, what does not depend on its counter is summed over it and left to the `outer` sweep. */
  run(root: NodeId, seed: NodeId, loops: readonly number[], outer?: Adjoints): void {
    const { graph, end } = this;
    const loop = outer ? loops[loops.length - 1] : -1;
    const adjoints: Adjoints = new Map();
    adjoints.set(root, seed);
    // An inner loop hands back what it does not own, which may be reachable only through nodes that it does.
    const isWithin = (node: Node): boolean => node.loops.some((own) => own === loop || !loops.includes(own));
    const ids = graph.reachable([root], (node) => node.firstSlot < end && (!outer || isWithin(node)));
    for (let k = ids.length - 1; k >= 0; k--) {
      const id = ids[k];
      const node = graph.nodes[id];
      const adjoint = node.firstSlot < end ? adjoints.get(id) : undefined;
      if (adjoint === undefined) continue;
      graph.origin =
        !node.origin || node.origin.derivative ? node.origin : { span: node.origin.span, derivative: true };
      if (outer && !node.loops.includes(loop)) addTo(graph, outer, id, graph.reduce("sum", loop, adjoint));
      else this.passBack(id, adjoint, loops, adjoints);
    }
  }

  private passBack(id: NodeId, adjoint: NodeId, loops: readonly number[], adjoints: Adjoints): void {
    const { graph } = this;
    const { op, args, value } = graph.nodes[id];
    if (isOperation(op) || op === "external") {
      for (let position = 0; position < args.length; position++) {
        if (graph.nodes[args[position]].firstSlot >= this.end) continue;
        addTo(
          graph,
          adjoints,
          args[position],
          graph.apply("scale", adjoint, partialOf(graph, id, op, position)),
        );
      }
    } else if (op === "parameter") {
      const slot =
        args.length > 0 ? graph.apply("add", graph.constant(value), args[0]) : graph.constant(value);
      this.contributions.push({ loops, slot, value: adjoint });
    } else if (op === "sum" || op === "prod") {
      // A second derivative can reach a sum from within that sum's own loop.
      const { body, loop } = loops.includes(value)
        ? overFreshLoop(graph, args[0], value)
        : { body: args[0], loop: value };
      const seed = op === "sum" ? adjoint : graph.apply("scale", adjoint, otherFactors(graph, body, loop));
      this.run(body, seed, [...loops, loop], adjoints);
    }
  }
}

/** The derivatives of `root` by the parameters; each contribution's slot is a parameter's. Those from `end` on may be left out. */
export function reverseGradient(
  graph: Graph,
  root: NodeId,
  openLoops: readonly number[] = [],
  end = NO_SLOT,
): Contribution[] {
  const sweep = new ReverseSweep(graph, end);
  sweep.run(root, ONE, openLoops);
  graph.origin = undefined;
  return sweep.contributions;
}

/**
 * `weight` times the second derivatives that follow from a gradient; entry (i, j) has the slot i·size + j.
 * Only the entries with j ≤ i are sure to be whole, since the others mirror them.
 */
export function hessianOf(
  graph: Graph,
  gradient: readonly Contribution[],
  weight: NodeId,
  size: number,
): Contribution[] {
  const hessian: Contribution[] = [];
  for (const outer of gradient) {
    const row = graph.apply("mul", outer.slot, graph.constant(size));
    const end = (graph.nodes[outer.slot].known ?? size) + 1;
    for (const { loops, slot, value } of reverseGradient(graph, outer.value, outer.loops, end))
      hessian.push({
        loops,
        slot: graph.apply("add", row, slot),
        value: graph.apply("scale", weight, value),
      });
  }
  return hessian;
}
