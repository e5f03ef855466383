import type { Span } from "../language/diagnostic";
import type { Operation } from "./operations";

/** A node's operands always have smaller ids, so ascending order is an order of evaluation. */
export type NodeId = number;

/**
 * What `value` means for each:
 * - `constant`: the number. `column`: the column's id. `setting`: which input besides the parameters.
 * - `parameter`: the first slot of `size`; `item`: which list. An operand, if any, is the offset from 0.
 * - `counter` (from 0), `sum` and `prod`: which loop.
 * - `external`: which of the graph's `externals`. The operands are the function's inputs.
 */
export type Source =
  "constant" | "column" | "setting" | "parameter" | "item" | "counter" | "sum" | "prod" | "external";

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
  /** It depends on no parameter before this slot. */
  readonly firstSlot: number;
  /** The loops whose counters it depends on. */
  readonly loops: readonly number[];
  readonly origin?: Origin;
}

/** The text that a node was first made for. */
export interface Origin {
  readonly span: Span;
  readonly derivative?: true;
}

export function isActive(node: Node): boolean {
  return node.active;
}

export function isOperation(op: Node["op"]): op is Operation {
  switch (op) {
    case "constant":
    case "column":
    case "setting":
    case "parameter":
    case "item":
    case "counter":
    case "sum":
    case "prod":
    case "external":
      return false;
    default:
      return true;
  }
}
