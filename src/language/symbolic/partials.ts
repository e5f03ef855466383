import type { MathNode } from "mathjs";
import { COMPLEX_FUNCTIONS, type FunctionName } from "../catalog/functions";
import { isKeyOf } from "../catalog/lookup";
import { HELPER_FUNCTIONS, SPECIAL_FUNCTIONS } from "../catalog/special-functions";
import { call, math } from "./nodes";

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

function substitute(node: MathNode, names: ReadonlyMap<string, MathNode>): MathNode {
  if (math.isParenthesisNode(node)) return substitute(node.content, names);
  if (math.isSymbolNode(node)) return names.get(node.name) ?? node;
  if (math.isFunctionNode(node)) return call(node.fn.name, ...node.args.map((arg) => substitute(arg, names)));
  return node.map((child) => substitute(child, names));
}

/** The derivative of a call in each of its arguments; none if they cannot be written, or `undefined` where mathjs is to find them. */
export function partialsOf(name: FunctionName, args: readonly MathNode[]): MathNode[] | undefined {
  if (isKeyOf(COMPLEX_FUNCTIONS, name)) return [];
  const special = isKeyOf(SPECIAL_FUNCTIONS, name) ? SPECIAL_FUNCTIONS[name] : undefined;
  const formulas = special ? special.partials.map((formula) => formula ?? "0") : PARTIALS[name];
  const callsHelper = (formula: string): boolean =>
    formula.split(/\W+/).some((word) => isKeyOf(HELPER_FUNCTIONS, word));
  if (formulas?.some(callsHelper)) return [];
  const names = new Map(
    (special?.formals ?? ["u", "v"]).map((formal, k): [string, MathNode] => [formal, args[k]]),
  );
  names.set("y", call(name, ...args));
  return formulas?.map((formula) => substitute(math.parse(formula), names));
}
