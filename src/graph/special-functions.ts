// Turns the formulas in the table of special functions into nodes.
import {
  HELPER_FUNCTIONS,
  SPECIAL_FUNCTIONS,
  type SpecialFunction,
} from "../language/catalog/special-functions";
import { parse } from "../language/parser";
import type { Expression, LetStatement } from "../language/syntax";
import type { Graph } from "./graph";
import type { NodeId } from "./node";
import { OPERATIONS, type Operation } from "./operations";

const ALL: Readonly<Record<string, SpecialFunction | undefined>> = {
  ...SPECIAL_FUNCTIONS,
  ...HELPER_FUNCTIONS,
};
const OPERATORS: Readonly<Record<string, Operation>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "^": "pow",
  "<": "less",
};
const parsed = new Map<string, Expression>();

function nodeOf(graph: Graph, formula: string, names: ReadonlyMap<string, NodeId>): NodeId {
  if (!parsed.has(formula))
    parsed.set(formula, (parse(`let f = ${formula}`).program.statements[0] as LetStatement).value);
  const lower = (expression: Expression): NodeId => {
    switch (expression.kind) {
      case "number":
        return graph.constant(expression.value, expression.text);
      case "name":
        return expression.text === "pi"
          ? graph.constant(Math.PI, "pi")
          : (names.get(expression.text) as NodeId);
      case "unary":
        return graph.apply("neg", lower(expression.operand));
      case "binary":
        return graph.apply(OPERATORS[expression.operator], lower(expression.left), lower(expression.right));
      case "conditional":
        return graph.apply(
          "select",
          ...[expression.condition, expression.whenTrue, expression.whenFalse].map(lower),
        );
      case "call":
        return callByName(graph, expression.callee.text, expression.args.map(lower));
      default:
        return graph.constant(NaN);
    }
  };
  return lower(parsed.get(formula) as Expression);
}

const namesOf = ({ formals }: SpecialFunction, args: readonly NodeId[]): Map<string, NodeId> =>
  new Map(formals.map((formal, k) => [formal, args[k]]));

/** A call of an operation or a special function. */
export function callByName(graph: Graph, name: string, args: readonly NodeId[]): NodeId {
  const entry = ALL[name];
  if (entry?.formula) return nodeOf(graph, entry.formula, namesOf(entry, args));
  return name in OPERATIONS ? graph.apply(name as Operation, ...args) : graph.constant(NaN);
}

/** The derivative of a special function's node by the operand at `position`. */
export function specialPartial(graph: Graph, id: NodeId, position: number): NodeId {
  const { op, args } = graph.nodes[id];
  const entry = ALL[op];
  const formula = entry?.partials?.[position];
  return formula ? nodeOf(graph, formula, namesOf(entry, args).set("y", id)) : graph.constant(NaN);
}

/** The position of the argument that may not hold a parameter, or −1. */
export function constantArgumentOf(name: string): number {
  return ALL[name]?.partials?.indexOf(null) ?? -1;
}
