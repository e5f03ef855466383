// How tightly each operator binds.
import type { BinaryOperator } from "../syntax";

export const NOT = 3;
const COMPARISON = 4;
export const SUM = 5;
export const PRODUCT = 6;
export const POWER = 7;

export const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  or: 1,
  and: 2,
  "<": COMPARISON,
  "<=": COMPARISON,
  ">": COMPARISON,
  ">=": COMPARISON,
  "==": COMPARISON,
  "!=": COMPARISON,
  "+": SUM,
  "-": SUM,
  "*": PRODUCT,
  "/": PRODUCT,
  "^": POWER,
};

export function isComparison(operator: BinaryOperator): boolean {
  return PRECEDENCE[operator] === COMPARISON;
}
