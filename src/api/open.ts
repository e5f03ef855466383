// Loads a problem with some of its tables swapped for others.
import { placeRemark } from "../data/diagnostics";
import { TableFault } from "../data/fault";
import { tableFromColumns } from "../data/in-memory";
import { type LoadedTable, loadTable } from "../data/load";
import type { FileSource } from "../data/table";
import { type Problem, loadProblem } from "../engine/load";
import { writeName } from "../language/parse/lexer";
import { parse } from "../language/parser";
import type { DataStatement } from "../language/syntax";
import { series } from "../language/wording";
import { diskFiles } from "../node/files";
import type { SolveResult } from "../result/result";
import type { TableInput } from "./types";

export interface Swap {
  /** May be left out where the problem has one table. */
  readonly name?: string;
  /** A path is relative to the working folder. */
  readonly table: TableInput;
}

/** The call is at fault, not the problem's text. */
export class CallError extends Error {}

function dataStatements(text: string): DataStatement[] {
  return parse(text).program.statements.filter((statement) => statement.kind === "data");
}

/** The index of the `data` statement that a swap is for. */
function targetOf({ name }: Swap, statements: readonly DataStatement[]): number {
  const names = statements.flatMap((statement) => statement.name?.text ?? []);
  const matches = [...statements.keys()].filter((index) => statements[index].name?.text === name);
  if (name === undefined && statements.length === 1) return 0;
  if (matches.length === 1) return matches[0];
  if (name === undefined)
    throw new CallError(`The problem has several tables. Say which to replace: ${series(names, "or")}.`);
  throw new CallError(
    `The problem has no table called ${name}.${names.length > 0 ? ` It has ${series(names, "and")}.` : ""}`,
  );
}

async function loadSwap({ table }: Swap, statement: DataStatement, text: string): Promise<LoadedTable> {
  if (typeof table === "string") {
    const span = statement.source.kind === "text" ? statement.source.span : statement.head;
    return loadTable({ ...statement, source: { kind: "text", value: table, span } }, text, diskFiles("."));
  }
  try {
    return { table: tableFromColumns(table), diagnostics: [] };
  } catch (error) {
    if (!(error instanceof TableFault)) throw error;
    return {
      diagnostics: [
        placeRemark({ ...error.remark, code: error.code, severity: "error" }, statement, undefined),
      ],
    };
  }
}

/** A problem with no `data` line is given one at its end for each swap. Rejects only with a `CallError`. */
export async function openProblem(
  source: { file: string; text: string },
  folder: string,
  swaps: readonly Swap[],
  onRead?: (bytes: number) => void,
): Promise<Problem> {
  const files: FileSource = {
    async read(file) {
      const bytes = await diskFiles(folder).read(file);
      onRead?.(bytes.length);
      return bytes;
    },
  };
  if (swaps.length === 0) return loadProblem(source, files);
  const written = dataStatements(source.text);
  const added =
    written.length > 0 ? [] : swaps.map(({ name }) => `data ${name ? `${writeName(name)} ` : ""}"given"`);
  const text = [source.text, ...added].join("\n");
  const statements = written.length > 0 ? written : dataStatements(text);
  // A bracket left open may have swallowed the added lines; its error says more than ours would.
  if (statements.length === 0) return loadProblem(source, files);
  const swapAt = new Map(swaps.map((swap) => [statements[targetOf(swap, statements)].span.start, swap]));
  const problem = await loadProblem({ ...source, text }, files, {
    loadTable: (statement) => {
      const swap = swapAt.get(statement.span.start);
      return swap ? loadSwap(swap, statement, text) : loadTable(statement, text, files);
    },
  });
  // What is said of an added line has no place in the user's text, and stands at its start.
  const span = { start: 0, end: 0 };
  const diagnostics = problem.diagnostics.map((found) =>
    found.span.start > source.text.length
      ? { ...found, span, range: problem.lines.range(span), fixes: undefined }
      : found,
  );
  return { ...problem, diagnostics };
}

export function unsolvedResult({ file, diagnostics, tables }: Problem): SolveResult {
  return { version: 1, file, runs: [], diagnostics, tables };
}
