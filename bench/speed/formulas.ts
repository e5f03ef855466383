// Writes NIST's models with their exact derivatives in each rival's language. They come from our own graph, with
// common subexpressions shared, so every rival has a Jacobian as good as a careful hand would write.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { reverseGradient } from "../../src/graph/derivatives";
import type { NodeId } from "../../src/graph/node";
import type { Model } from "../../src/model/model";
import type { NistCase } from "./cases";

const INFIX: Readonly<Record<string, string>> = { add: "+", sub: "-", mul: "*", scale: "*", div: "/" };

interface Formula {
  /** `[name, expression]`, in order. The expressions read the parameters `p` and the row's columns `c`. */
  readonly steps: readonly (readonly [string, string])[];
  readonly results: readonly string[];
}

function formulaOf({ graph, blocks }: Model, roots: readonly NodeId[]): Formula {
  const ids = [...blocks[0].columns.keys()];
  const steps = new Map<string, string>();
  const nameOf = (id: NodeId): string => {
    const { op, args, value, known } = graph.nodes[id];
    if (known !== undefined) return `(${known.toExponential()})`;
    if (op === "parameter") return `p[${value}]`;
    if (op === "column") return `c[${ids.indexOf(value)}]`;
    // The one choice in these graphs guards a power's derivative against a zero base, which NIST's data lack.
    if (op === "select") return nameOf(args[1]);
    const [a, b] = args.map(nameOf);
    const isSquare = op === "pow" && graph.nodes[args[1]].known === 2;
    const call = op === "neg" ? `-${a}` : isSquare ? `${a} * ${a}` : `${op}(${b ? `${a}, ${b}` : a})`;
    steps.set(`v${id}`, op in INFIX ? `${a} ${INFIX[op]} ${b}` : call);
    return `v${id}`;
  };
  const results = roots.map(nameOf);
  return { steps: [...steps], results };
}

function formulasOf(model: Model): [residual: Formula, withSlopes: Formula] {
  const { graph, blocks } = model;
  const { residual } = blocks[0];
  const slopes = reverseGradient(graph, residual)
    .sort((a, b) => graph.nodes[a.slot].value - graph.nodes[b.slot].value)
    .map(({ value }) => value);
  return [formulaOf(model, [residual]), formulaOf(model, [...slopes, residual])];
}

function python(name: string, [residual, { steps, results }]: Formula[]): string {
  const body = (some: Formula["steps"]): string => some.map((step) => `    ${step.join(" = ")}\n`).join("");
  const rows = results.slice(0, -1).map((slope, k) => `    J[${k}] = ${slope}\n`);
  const needed = steps.filter(([step]) => step !== results.at(-1) || rows.some((row) => row.includes(step)));
  return `def ${name}(p, c):\n${body(residual.steps)}    return ${residual.results[0]}
def ${name}_jacobian(p, c):\n${body(needed)}    J = empty((len(p), len(c[0])))\n${rows.join("")}    return J.T\n`;
}

function declarations({ steps }: Formula, keyword: string): string {
  return steps.map((step) => `${keyword} ${step.join(" = ")};`).join(" ");
}

function cpp(name: string, [residual, full]: Formula[]): string {
  const slopes = full.results.slice(0, -1).map((slope, k) => `J[${k}] = ${slope};`);
  return `{"${name}", CostOf([](const double* p, const double* c, double* J) {
  if (!J) { ${declarations(residual, "double")} return ${residual.results[0]}; }
  ${declarations(full, "double")} ${slopes.join(" ")} return ${full.results.at(-1)}; })},\n`;
}

function javascript(name: string, [residual, full]: Formula[]): string {
  return `exports.${name} = {
  residual(p, c) { ${declarations(residual, "const")} return ${residual.results[0]}; },
  slopes(p, c) { ${declarations(full, "const")} return [${full.results.slice(0, -1).join()}]; } };\n`;
}

export function writeFormulas(folder: string, cases: readonly NistCase[]): void {
  const formulas = [...new Map(cases.map(({ model, built }) => [model, formulasOf(built)]))];
  const write = (file: string, head: string, print: typeof python): void =>
    writeFileSync(path.join(folder, file), head + formulas.map((entry) => print(...entry)).join(""));
  write("nist.py", "from numpy import empty, exp, log, sin, cos, power as pow, arctan as atan\n", python);
  write("nist.inc", "", cpp);
  write("nist.cjs", "const { exp, log, sin, cos, pow, atan } = Math;\n", javascript);
}
