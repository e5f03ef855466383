// Formulas for display. They come from mathjs, which is loaded on first use.
import { parse } from "./parser";
import { resolve } from "./resolve";
import type { Program } from "./syntax";
import { statementsOf } from "./tree";

/** The TeX of each statement that is a formula, in the order of the text. */
export async function typesetProblem(program: Program): Promise<string[]> {
  const { typeset } = await import("./symbolic.late");
  return typeset(program);
}

/** Plain data, so that it can be sent to another thread. */
export interface DerivativeRequest {
  readonly text: string;
  /** The column names of each table, where they are known. */
  readonly columns: readonly (readonly string[] | undefined)[];
  readonly parameter: string;
}

/** Lines such as "∂y/∂k = -a*x*exp(-k*x)". A derivative too long to be read is left out. */
export async function modelDerivatives({ text, columns, parameter }: DerivativeRequest): Promise<string[]> {
  const { differentiateModels } = await import("./symbolic.late");
  const { program } = parse(text);
  const tables = statementsOf(program, "data");
  return differentiateModels(
    resolve(program, (table) => columns[tables.indexOf(table)]),
    parameter,
  );
}
