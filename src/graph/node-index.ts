// Finds a node by what it computes. The index is a hash table in a plain array, so it can be sent to a thread.
import type { Node, NodeId } from "./node";

export const EMPTY: NodeId = -1;
/** A power of two, as every later size is. */
const FIRST_SIZE = 256;
const GROWTH = 4;

const BITS = new Float64Array(1);
const WORDS = new Int32Array(BITS.buffer);

function hashOf(op: string, args: readonly NodeId[], value: number): number {
  BITS[0] = value || 0;
  let hash = WORDS[0] ^ WORDS[1] ^ (op.charCodeAt(0) << 8) ^ op.charCodeAt(op.length - 1);
  for (let k = 0; k < args.length; k++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + args[k];
  hash = Math.imul(hash ^ (hash >>> 15), 0x297a2d39);
  return hash ^ (hash >>> 16);
}

function isSame(node: Node, op: string, args: readonly NodeId[], value: number, literal?: string): boolean {
  if (node.op !== op || node.args.length !== args.length) return false;
  for (let k = 0; k < args.length; k++) if (node.args[k] !== args[k]) return false;
  if (node.literal !== literal) return (node.literal ?? `${node.value}`) === (literal ?? `${value}`);
  return node.value === value || Object.is(node.value, value);
}

export function emptyIndex(size = FIRST_SIZE): NodeId[] {
  return new Array<NodeId>(size).fill(EMPTY);
}

/** Where the index has such a node, or else the empty place that is meant for it. */
export function placeIn(
  index: readonly NodeId[],
  nodes: readonly Node[],
  op: Node["op"],
  args: readonly NodeId[],
  value: number,
  literal?: string,
): number {
  const mask = index.length - 1;
  let place = hashOf(op, args, value) & mask;
  while (index[place] !== EMPTY && !isSame(nodes[index[place]], op, args, value, literal))
    place = (place + 1) & mask;
  return place;
}

/** The index itself while it is less than half full, and then a larger one. */
export function grownIndex(index: NodeId[], nodes: readonly Node[]): NodeId[] {
  if (2 * nodes.length < index.length) return index;
  const grown = emptyIndex(GROWTH * index.length);
  for (let id = 0; id < nodes.length; id++) {
    const { op, args, value, literal } = nodes[id];
    grown[placeIn(grown, nodes, op, args, value, literal)] = id;
  }
  return grown;
}
