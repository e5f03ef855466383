// What the shape of a formula says about its parameters, whatever their values.
import { indices } from "../numerics/vector";
import type { Graph } from "./graph";
import { type Node, type NodeId, isActive } from "./node";
import { CORNERS, JUMPS } from "./operations";

const NONLINEAR = 2;
/** A sum with more parts than this is no model of separate terms. */
const MOST_TERMS = 256;
/** With more parameters than this, the first maximal set of linear ones is taken without looking for a larger. */
const THOROUGH_LIMIT = 24;

function degreeOf(
  { externals }: Graph,
  { op, args, value }: Node,
  degrees: readonly number[],
  chosen: readonly boolean[],
): number {
  if (op === "parameter") return chosen[value] ? 1 : 0;
  if (op === "external") {
    const { linearInputs = [] } = externals[value].fn;
    const own = args.map((arg, k) =>
      degrees[arg] === 0 || linearInputs.includes(k) ? degrees[arg] : NONLINEAR,
    );
    return Math.max(...own);
  }
  const a = degrees[args[0]];
  const b = args.length > 1 ? degrees[args[1]] : 0;
  const c = args.length > 2 ? degrees[args[2]] : 0;
  switch (op) {
    case "neg":
    case "add":
    case "sub":
    case "sum":
      return Math.max(a, b);
    case "mul":
    case "scale":
      return Math.min(NONLINEAR, a + b);
    case "div":
      return b > 0 ? NONLINEAR : a;
    case "select":
      return a > 0 ? NONLINEAR : Math.max(b, c);
    default:
      return a + b + c > 0 ? NONLINEAR : 0;
  }
}

/** Slots that stand or fall together, because some node reads any one of them. */
export function slotFamilies(graph: Graph, roots: readonly NodeId[]): number[][] {
  const reads = graph
    .reachable(roots, isActive)
    .map((id) => graph.nodes[id])
    .filter(({ op }) => op === "parameter")
    .sort((a, b) => a.value - b.value || b.size - a.size);
  const families: number[][] = [];
  let end = 0;
  for (const { value, size } of reads) {
    if (value >= end) families.push(indices(size).map((k) => value + k));
    end = Math.max(end, value + size);
  }
  return families;
}

/** A large set of slots in which the roots are linear, all at once. */
export function linearSlots(graph: Graph, roots: readonly NodeId[]): number[] {
  const nodes = graph.reachable(roots, isActive).filter((id) => graph.nodes[id].active);
  const families = slotFamilies(graph, roots);
  const all = ([] as number[]).concat(...families);
  const degrees = new Array<number>(graph.nodes.length).fill(0);
  const chosen = new Array<boolean>((all.at(-1) ?? 0) + 1);
  const isLinear = (slots: readonly number[]): boolean => {
    chosen.fill(false);
    for (const slot of slots) chosen[slot] = true;
    // Every active node leads to a root, and none is of lower degree than an operand.
    for (const id of nodes)
      if ((degrees[id] = degreeOf(graph, graph.nodes[id], degrees, chosen)) === NONLINEAR) return false;
    return true;
  };
  if (isLinear(all)) return all;
  const candidates = families.filter(isLinear);
  const grownFrom = (seed: number[]): number[] =>
    candidates.reduce(
      (set, family) => (family !== seed && isLinear([...set, ...family]) ? [...set, ...family] : set),
      seed,
    );
  const sets = candidates.slice(0, candidates.length > THOROUGH_LIMIT ? 1 : undefined).map(grownFrom);
  return sets
    .reduce((largest, set) => (set.length > largest.length ? set : largest), [])
    .sort((a, b) => a - b);
}

/** The parts that a residual adds up, looking through signs, weights and common factors. */
export function additiveTerms(graph: Graph, root: NodeId): NodeId[] {
  const terms: NodeId[] = [];
  const seen = new Set([root]);
  for (const id of seen) {
    const { op, args, active } = graph.nodes[id];
    const shaping = args.filter((arg) => graph.nodes[arg].active && graph.nodes[arg].varying);
    const isScaled =
      (op === "mul" && shaping.length === 1) ||
      (op === "div" && shaping.length === 1 && shaping[0] === args[0]);
    const isSum = op === "add" || op === "sub" || op === "neg";
    const parts = isSum
      ? args
      : isScaled && ["add", "sub", "neg"].includes(graph.nodes[shaping[0]].op)
        ? args
        : [];
    if (active && parts.length === 0) terms.push(id);
    for (const part of active ? parts : []) seen.add(part);
  }
  return terms.length > MOST_TERMS ? [root] : terms.sort((a, b) => a - b);
}

/** The nodes at which a formula jumps, and with `corners` those at which it bends sharply too. */
export function nonsmoothNodes(graph: Graph, roots: readonly NodeId[], corners: boolean): NodeId[] {
  return graph.reachable(roots, isActive).filter((id) => {
    const { op, active } = graph.nodes[id];
    return active && (JUMPS.has(op) || (corners && CORNERS.has(op)));
  });
}
