// The few parts of mathjs that formulas need, and short ways to build its nodes.
import type { FactoryFunctionMap, MathJsInstance, MathNode, OperatorNodeFn, OperatorNodeOp } from "mathjs";
import { create, derivativeDependencies } from "mathjs/number";
import type { BinaryOperator, Unary } from "../syntax";

export const math: MathJsInstance = create({ derivativeDependencies } as unknown as FactoryFunctionMap);

const BINARY: Readonly<Record<BinaryOperator, OperatorNodeFn>> = {
  ...{ "+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "pow", and: "and", or: "or" },
  ...{ "<": "smaller", "<=": "smallerEq", ">": "larger", ">=": "largerEq", "==": "equal", "!=": "unequal" },
};

const UNARY: Readonly<Record<Unary["operator"], OperatorNodeFn>> = {
  "-": "unaryMinus",
  "+": "unaryPlus",
  not: "not",
};

export function constant(value: number): MathNode {
  return new math.ConstantNode(value);
}

/** mathjs never parses or evaluates the name, so it may be any text. */
export function symbol(name: string): MathNode {
  return new math.SymbolNode(name);
}

export function unary(operator: Unary["operator"], operand: MathNode): MathNode {
  return new math.OperatorNode(operator as OperatorNodeOp, UNARY[operator], [operand]);
}

export function binary(operator: BinaryOperator, left: MathNode, right: MathNode): MathNode {
  return new math.OperatorNode(operator as OperatorNodeOp, BINARY[operator], [left, right]);
}

export function call(name: string, ...args: MathNode[]): MathNode {
  return new math.FunctionNode(name, args);
}
