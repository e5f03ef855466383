import type { Span } from "../../language/diagnostic";
import { OPERATIONS, type Operation } from "./operations";

/** A node's operands always have smaller ids, so ascending order is an order of evaluation. */
export type NodeId = number;

/**
 * What `value` means for each:
 * - `constant`: the number. `column`: the column's id. `setting`: which input besides the parameters.
 * - `parameter`: the first slot of `size`; `item`: which list. An operand, if any, is the offset from 0.
 * - `counter` (from 0), `sum` and `prod`: which loop.
 */
export type Source = "constant" | "column" | "setting" | "parameter" | "item" | "counter" | "sum" | "prod";

export interface Node {
  readonly op: Operation | Source;
  readonly args: readonly NodeId[];
  readonly value: number;
  readonly size: number;
  /** A constant as written, or `pi` or `e`, where a double does not hold it exactly. */
  readonly literal?: string;
  /** Its value in doubles, if that never changes. The operands stay, for runs with more digits. */
  readonly known?: number;
  /** It differs from row to row. */
  readonly varying: boolean;
  /** It depends on a parameter. */
  readonly active: boolean;
  /** The loops whose counters it depends on. */
  readonly loops: readonly number[];
  readonly origin?: Origin;
}

/** The text that a node was first made for. */
export interface Origin {
  readonly span: Span;
  readonly derivative?: true;
}

export const ZERO: NodeId = 0;
export const ONE: NodeId = 1;
export const MINUS_ONE: NodeId = 2;

const NO_LOOPS: readonly number[] = [];
const EXACT_ON_INTEGERS: ReadonlySet<string> = new Set(
  "neg add sub mul scale pow abs min max mod less atMost equal unequal".split(" "),
);

export function isOperation(op: Node["op"]): op is Operation {
  return op in OPERATIONS;
}

const BITS = new Float64Array(1);
const WORDS = new Int32Array(BITS.buffer);

/** Thirty bits, which the engine keeps unboxed. */
function hashOf(op: string, args: readonly NodeId[], value: number): number {
  BITS[0] = value || 0;
  let hash = WORDS[0] ^ WORDS[1] ^ (op.charCodeAt(0) << 8) ^ op.charCodeAt(op.length - 1);
  for (let k = 0; k < args.length; k++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + args[k];
  return Math.imul(hash ^ (hash >>> 15), 0x297a2d39) >>> 2;
}

function isSame(node: Node, op: string, args: readonly NodeId[], value: number, literal?: string): boolean {
  if (node.op !== op || node.args[0] !== args[0] || node.args[1] !== args[1] || node.args[2] !== args[2])
    return false;
  if (node.literal !== literal) return (node.literal ?? `${node.value}`) === (literal ?? `${value}`);
  return node.value === value || Object.is(node.value, value);
}

/** Expressions with every common subexpression shared. It is plain data, so it can be sent to a thread. */
export class Graph {
  readonly nodes: Node[] = [];
  readonly lists: { readonly items: readonly NodeId[]; readonly values: Float64Array }[] = [];
  readonly loopCounts: number[] = [];
  /** Stamped on the nodes made from now on. */
  origin?: Origin;
  /** By hash. A node whose hash is taken has the next that is free. */
  private readonly ids = new Map<number, NodeId>();

  constructor() {
    for (const value of [0, 1, -1]) this.constant(value);
  }

  /** A graph that grows apart from the original, which may have lost its methods on the way to a thread. */
  static copyOf({ nodes, lists, loopCounts, ids }: Graph): Graph {
    const copies = { nodes: [...nodes], lists: [...lists], loopCounts: [...loopCounts], ids: new Map(ids) };
    return Object.assign(new Graph(), copies);
  }

  constant(value: number, literal?: string): NodeId {
    return this.intern("constant", [], value, 0, Number.isSafeInteger(value) ? undefined : literal);
  }

  column(id: number): NodeId {
    return this.intern("column", [], id);
  }

  setting(index: number): NodeId {
    return this.intern("setting", [], index);
  }

  parameter(first: number, size = 1, offset = ZERO): NodeId {
    const { known } = this.nodes[offset];
    const settled = known !== undefined && this.nodes[offset].op !== "offset";
    return settled
      ? this.intern("parameter", [], first + known, 1)
      : this.intern("parameter", [offset], first, size);
  }

  /** Registers a list of constants for `item`. */
  list(items: readonly NodeId[]): number {
    return (
      this.lists.push({ items, values: Float64Array.from(items, (item) => this.nodes[item].known ?? NaN) }) -
      1
    );
  }

  item(list: number, offset: NodeId): NodeId {
    return this.intern("item", [offset], list);
  }

  loop(count: number): number {
    return this.loopCounts.push(count) - 1;
  }

  counter(loop: number): NodeId {
    return this.intern("counter", [], loop);
  }

  reduce(op: "sum" | "prod", loop: number, body: NodeId): NodeId {
    return body === (op === "sum" ? ZERO : ONE) ? body : this.intern(op, [body], loop);
  }

  apply(op: Operation, ...args: NodeId[]): NodeId {
    return this.simplify(op, args) ?? this.intern(op, args, 0);
  }

  /** The same node on other operands. */
  rebuild(id: NodeId, args: NodeId[]): NodeId {
    const { op, value, size, literal } = this.nodes[id];
    return isOperation(op) ? this.apply(op, ...args) : this.intern(op, args, value, size, literal);
  }

  /** The nodes that the roots depend on, ascending. Where `enter` refuses a node, its operands are not followed. */
  reachable(roots: readonly NodeId[], enter?: (node: Node) => boolean): NodeId[] {
    const seen = new Set(roots);
    for (const id of seen) {
      const node = this.nodes[id];
      if (!enter || enter(node)) for (const arg of node.args) seen.add(arg);
    }
    return [...seen].sort((a, b) => a - b);
  }

  /** The parameters' slots that the roots may depend on, in order of first appearance. */
  slotsOf(roots: readonly NodeId[]): number[] {
    const slots = new Set<number>();
    for (const id of this.reachable(roots, (node) => node.active)) {
      const { op, value, size } = this.nodes[id];
      if (op === "parameter") for (let k = 0; k < size; k++) slots.add(value + k);
    }
    return [...slots];
  }

  /** Only rewrites that hold in every arithmetic and hide no NaN. */
  private simplify(op: Operation, args: readonly NodeId[]): NodeId | undefined {
    const [a, b, c] = args;
    if (EXACT_ON_INTEGERS.has(op) && args.every((arg) => this.isInteger(arg))) {
      const value = OPERATIONS[op](this.nodes[a].value, this.nodes[b ?? a].value, 0);
      if (Number.isSafeInteger(value)) return this.constant(value);
    }
    switch (op) {
      case "neg":
        return this.nodes[a].op === "neg" ? this.nodes[a].args[0] : undefined;
      case "add":
        return a === ZERO ? b : b === ZERO ? a : undefined;
      case "sub":
        return b === ZERO ? a : undefined;
      case "mul":
        return a === ONE ? b : b === ONE ? a : undefined;
      case "div":
      case "pow":
        return b === ONE ? a : undefined;
      case "scale":
        return this.simplifyScale(a, b);
      case "select":
        return this.isInteger(a) ? (a === ZERO ? c : b) : undefined;
      default:
        return undefined;
    }
  }

  private simplifyScale(a: NodeId, b: NodeId): NodeId | undefined {
    if (a === ZERO || b === ZERO) return ZERO;
    if (a === ONE || b === ONE) return a === ONE ? b : a;
    if (a === MINUS_ONE || b === MINUS_ONE) return this.apply("neg", a === MINUS_ONE ? b : a);
    const isPlain = (id: NodeId): boolean =>
      Boolean(this.nodes[id].known) && Number.isFinite(this.nodes[id].known);
    return isPlain(a) || isPlain(b) ? this.apply("mul", a, b) : undefined;
  }

  private isInteger(id: NodeId): boolean {
    return this.nodes[id].op === "constant" && Number.isSafeInteger(this.nodes[id].value);
  }

  private intern(op: Node["op"], args: readonly NodeId[], value: number, size = 0, literal?: string): NodeId {
    let key = hashOf(op, args, value);
    for (let id = this.ids.get(key); id !== undefined; id = this.ids.get(++key))
      if (isSame(this.nodes[id], op, args, value, literal)) return id;
    let varying = op === "column";
    let active = op === "parameter";
    let loops = op === "counter" ? [value] : NO_LOOPS;
    for (const arg of args) {
      const operand = this.nodes[arg];
      varying ||= operand.varying;
      active ||= operand.active;
      if (operand.loops.length > 0) loops = [...new Set([...loops, ...operand.loops])];
    }
    if (op === "sum" || op === "prod") loops = loops.filter((loop) => loop !== value);
    const known = op === "constant" ? value : this.fold(op, args);
    this.ids.set(key, this.nodes.length);
    return (
      this.nodes.push({
        op,
        args,
        value,
        size,
        literal,
        known,
        varying,
        active,
        loops,
        origin: this.origin,
      }) - 1
    );
  }

  private fold(op: Node["op"], args: readonly NodeId[]): number | undefined {
    if (args.length === 0 || args.some((arg) => this.nodes[arg].known === undefined) || !isOperation(op))
      return undefined;
    const [a = 0, b = 0, c = 0] = args.map((arg) => this.nodes[arg].known);
    return OPERATIONS[op](a, b, c);
  }
}
