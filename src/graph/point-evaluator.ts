// Evaluates the graph on one row, in any arithmetic. It is slow, and serves faults and runs with `digits`.
import type { External } from "./external";
import type { Graph } from "./graph";
import type { Node, NodeId } from "./node";
import type { Operation } from "./operations";

export interface Arithmetic<T> {
  /** `literal` is a decimal, `pi` or `e`, which `value` only approximates. */
  from(value: number, literal?: string): T;
  toNumber(value: T): number;
  apply(op: Operation, a: T, b?: T, c?: T): T;
  /** Without it, an external function is NaN. */
  call?(external: External, inputs: readonly T[]): T;
}

export interface Point<T> {
  readonly parameters: ArrayLike<T>;
  readonly settings?: ArrayLike<number>;
  readonly columns: ReadonlyMap<number, Float64Array>;
  readonly row: number;
}

export class PointEvaluator<T> {
  private readonly values = new Map<NodeId, T>();

  constructor(
    readonly graph: Graph,
    private readonly arithmetic: Arithmetic<T>,
    private readonly point: Point<T>,
    private readonly turn?: {
      readonly outer: PointEvaluator<T>;
      readonly loop: number;
      readonly counter: number;
    },
  ) {}

  /** An evaluator for each turn of a loop. */
  *turns(loop: number): Generator<PointEvaluator<T>> {
    for (let counter = 0; counter < this.graph.loopCounts[loop]; counter++) {
      yield new PointEvaluator(this.graph, this.arithmetic, this.point, { outer: this, loop, counter });
    }
  }

  /** An evaluator for each turn of nested loops. */
  *nestedTurns(loops: readonly number[]): Generator<PointEvaluator<T>> {
    if (loops.length === 0) yield this;
    else for (const turn of this.turns(loops[0])) yield* turn.nestedTurns(loops.slice(1));
  }

  value(root: NodeId): T {
    // A graph can be deeper than the call stack.
    for (const pending = [root]; pending.length > 0;) {
      const id = pending[pending.length - 1];
      const node = this.graph.nodes[id];
      const missing = this.values.has(id) || this.isOuter(node) ? undefined : this.missingOperand(node);
      if (missing !== undefined) pending.push(missing);
      else if (pending.pop() !== undefined && !this.values.has(id))
        this.values.set(id, this.compute(id, node));
    }
    return this.values.get(root) as T;
  }

  /** The operands that can decide a node: of a `select`, the condition and the branch taken. */
  decidingOperands({ op, args }: Node): readonly NodeId[] {
    if (op !== "select") return args;
    return [
      args[0],
      this.arithmetic.toNumber(this.arithmetic.apply("sign", this.value(args[0]))) === 0 ? args[2] : args[1],
    ];
  }

  private isOuter(node: Node): boolean {
    return this.turn !== undefined && !node.loops.includes(this.turn.loop);
  }

  private missingOperand(node: Node): NodeId | undefined {
    if (node.op === "sum" || node.op === "prod") return undefined;
    if (node.op === "select" && !this.values.has(node.args[0])) return node.args[0];
    return this.decidingOperands(node).find((arg) => !this.values.has(arg));
  }

  private compute(id: NodeId, node: Node): T {
    if (this.turn && this.isOuter(node)) return this.turn.outer.value(id);
    const { arithmetic, point } = this;
    const { op, args, value } = node;
    const offset = (): number => (args.length > 0 ? arithmetic.toNumber(this.value(args[0])) : 0);
    switch (op) {
      case "constant":
        return arithmetic.from(value, node.literal);
      case "column":
        return arithmetic.from(point.columns.get(value)?.[point.row] ?? NaN);
      case "setting":
        return arithmetic.from(point.settings?.[value] ?? NaN);
      case "counter":
        return arithmetic.from(this.turn?.counter ?? NaN);
      case "parameter":
        return point.parameters[value + offset()];
      case "item":
        return this.value(this.graph.lists[value].items[offset()]);
      case "sum":
      case "prod":
        return this.reduce(op, value, args[0]);
      case "external": {
        const inputs = args.map((arg) => this.value(arg));
        return arithmetic.call?.(this.graph.externals[value], inputs) ?? arithmetic.from(NaN);
      }
      case "select": {
        const [condition, taken] = this.decidingOperands(node).map((arg) => this.value(arg));
        return arithmetic.apply(op, condition, taken, taken);
      }
      default: {
        const [a, b, c] = args.map((arg) => this.value(arg));
        return arithmetic.apply(op, a, b, c);
      }
    }
  }

  private reduce(op: "sum" | "prod", loop: number, body: NodeId): T {
    let total = this.arithmetic.from(op === "sum" ? 0 : 1);
    for (const turn of this.turns(loop))
      total = this.arithmetic.apply(op === "sum" ? "add" : "mul", total, turn.value(body));
    return total;
  }
}
