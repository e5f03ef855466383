import type { MathNode } from "mathjs";
import type { FunctionName } from "../catalog/functions";
import { math } from "./nodes";

/** Derivatives in each argument that mathjs lacks, or has in a form that reads badly. */
const PARTIALS: Partial<Record<FunctionName, readonly string[]>> = {
  expm1: ["exp(u)"],
  log1p: ["1/(1 + u)"],
  log2: ["1/(u*log(2))"],
  abs: ["sign(u)"],
  sign: ["0"],
  floor: ["0"],
  ceil: ["0"],
  mod: ["1", "-floor(u/v)"],
  tan: ["1/cos(u)^2"],
  tanh: ["1/cosh(u)^2"],
  cbrt: ["1/(3*cbrt(u)^2)"],
  atan2: ["v/(u^2 + v^2)", "-u/(u^2 + v^2)"],
  erf: ["2*exp(-u^2)/sqrt(pi)"],
  erfc: ["-2*exp(-u^2)/sqrt(pi)"],
  erfcx: ["2*u*erfcx(u) - 2/sqrt(pi)"],
  gamma: ["gamma(u)*digamma(u)"],
  lgamma: ["digamma(u)"],
};

function substitute(node: MathNode, [u, v]: readonly MathNode[]): MathNode {
  if (math.isParenthesisNode(node)) return substitute(node.content, [u, v]);
  if (math.isSymbolNode(node)) return node.name === "u" ? u : node.name === "v" ? v : node;
  return node.map((child) => substitute(child, [u, v]));
}

/** The derivative of a call in each of its arguments, or `undefined` where mathjs is to find it. */
export function partialsOf(name: FunctionName, args: readonly MathNode[]): MathNode[] | undefined {
  return PARTIALS[name]?.map((formula) => substitute(math.parse(formula), args));
}
