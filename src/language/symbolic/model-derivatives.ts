import type { Resolution } from "../resolution";
import type { ParameterDeclaration, Statement } from "../syntax";
import { parametersOf, sourceOf } from "../tree";
import { clip } from "../wording";
import { Differentiator, NoSymbolicForm } from "./differentiator";
import { binary } from "./nodes";

const MAX_LINES = 6;
const MAX_STATEMENTS = 20;

interface Line {
  readonly text: string;
  readonly elements: ReadonlySet<string>;
}

/** The model of a fit is its right side, unless the left has the parameter too. */
function differentiate(
  resolution: Resolution,
  statement: Statement,
  parameter: ParameterDeclaration,
  variable: string,
): Line | undefined {
  if (statement.kind !== "fit" && statement.kind !== "equation") return undefined;
  const differentiator = new Differentiator(resolution, parameter, variable);
  try {
    const [left, right] = [statement.left, statement.right].map((side) =>
      differentiator.derivative(differentiator.node(side)),
    );
    const explicit = statement.kind === "fit" && differentiator.text(left) === "0";
    const observed = clip(sourceOf(resolution.program, statement.left.span));
    const subject = !explicit
      ? "(left − right)"
      : statement.left.kind === "name"
        ? observed
        : `(${observed})`;
    const partial = differentiator.text(explicit ? right : binary("-", left, right));
    return {
      text: partial === "0" ? "" : `∂${subject}/∂${variable} = ${partial}`,
      elements: differentiator.elements,
    };
  } catch (error) {
    if (error instanceof NoSymbolicForm) return undefined;
    throw error;
  }
}

export function differentiateModels(resolution: Resolution, name: string): string[] {
  const { program } = resolution;
  const parameter = parametersOf(program).find((declaration) => declaration.name.text === name);
  if (!parameter) return [];
  const statements = program.statements.filter(({ kind }) => kind === "fit" || kind === "equation");
  const lines = statements.slice(0, MAX_STATEMENTS).flatMap((statement) => {
    const whole = differentiate(resolution, statement, parameter, sourceOf(program, parameter.name.span));
    const elements = [...(whole?.elements ?? [])].slice(0, MAX_LINES);
    return [whole, ...elements.map((element) => differentiate(resolution, statement, parameter, element))];
  });
  return lines.flatMap((line) => line?.text || []).slice(0, MAX_LINES);
}
