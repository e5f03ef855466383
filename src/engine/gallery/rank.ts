// Fits every model of the gallery to two columns, and orders them by AICc.
import { cellFault } from "../../data/cells";
import { tableFromColumns } from "../../data/in-memory";
import { loadTable } from "../../data/load";
import { summarizeColumn } from "../../data/summary";
import type { FileSource, Table } from "../../data/table";
import type { Diagnostic } from "../../language/diagnostic";
import { parse } from "../../language/parser";
import type { DataStatement } from "../../language/syntax";
import type { ColumnSummary, Figure, SolveResult } from "../../result/result";
import { loadProblem } from "../load";
import { type Monitor, solveProblem } from "../solve";
import { GALLERY, type GalleryModel } from "./models";
import { type FitChoice, originOf, problemFor } from "./write";

export interface Survey {
  readonly columns: readonly ColumnSummary[];
  /** For each column, why it cannot be fitted, if it cannot. */
  readonly faults: readonly (Diagnostic | undefined)[];
  /** About the file as a whole. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface RankedModel {
  /** An index into the gallery. */
  readonly model: number;
  readonly aicc: Figure;
  readonly rSquared: Figure;
  /** Why the model has no rank, or what is doubtful about its fit. */
  readonly remark?: string;
}

export interface Ranking {
  /** Best first; those with no AICc last. */
  readonly models: readonly RankedModel[];
  readonly rowsUsed: number;
  readonly rowCount: number;
}

/** Enough to tell models apart, and few enough to try them all while the user waits. */
const MOST_ROWS = 300;

const REMARKS: Partial<Record<Diagnostic["code"], string>> = {
  unidentifiable: "has more parameters than these data can fix",
  "poorly-determined": "some parameters are poorly determined",
  "residual-pattern": "misses a pattern in the data",
};

async function readData(
  dataLine: string,
  files: FileSource,
): Promise<{ statement: DataStatement; table?: Table; diagnostics: Diagnostic[] }> {
  const { program, diagnostics } = parse(dataLine);
  const [statement] = program.statements;
  if (statement?.kind !== "data" || diagnostics.length > 0)
    throw new Error("The file's name cannot be written in a data line.");
  return { statement, ...(await loadTable(statement, dataLine, files)) };
}

export async function surveyData(dataLine: string, files: FileSource): Promise<Survey> {
  const { statement, table, diagnostics } = await readData(dataLine, files);
  if (!table) return { columns: [], faults: [], diagnostics };
  const faults = table.columns.map((column) =>
    column.type === "text" ? undefined : cellFault(table, column, statement, () => true),
  );
  return { columns: table.columns.map(summarizeColumn), faults, diagnostics };
}

/** One row from each stretch, at an uneven place in it, since an even stride would alias a wave. */
function sampleRows(rows: readonly number[]): readonly number[] {
  if (rows.length <= MOST_ROWS) return rows;
  return Array.from({ length: MOST_ROWS }, (_, index) => {
    const jitter = (index * index * Math.SQRT2) % 1;
    return rows[Math.floor(((index + jitter) * rows.length) / MOST_ROWS)];
  });
}

function obstacle(model: GalleryModel, x: ColumnSummary, rows: number): string | undefined {
  const least = (x.min ?? 0) - originOf(model, x);
  if (model.domain === "positive" ? least <= 0 : model.domain && least < 0)
    return `needs x to be ${model.domain}`;
  return rows < Object.keys(model.parameters).length + 3
    ? "has too many parameters for so few rows"
    : undefined;
}

/** A negative rate turns decay into growth, and the twin with the right name should win. */
function hasReversedRate({ runs: [run] }: SolveResult): boolean {
  return run.derived.some(
    ({ name, value }) => /^(half_life|half_time|doubling_time)/.test(name) && (value ?? 0) < 0,
  );
}

function judge(result: SolveResult): Omit<RankedModel, "model"> {
  const [run] = result.runs;
  const unranked = { aicc: null, rSquared: null };
  if (run?.status === "stopped") return { ...unranked, remark: "was not tried" };
  if (!run?.statistics) return { ...unranked, remark: "does not fit these data" };
  if (hasReversedRate(result)) return { ...unranked, remark: "fits only with a negative rate" };
  const { aicc, rSquared } = run.statistics;
  const remark = result.diagnostics.map(({ code }) => REMARKS[code]).find(Boolean);
  // An exact fit has an AICc of minus infinity, which a figure cannot hold.
  return { aicc: run.rss === 0 ? -Number.MAX_VALUE : aicc, rSquared, remark };
}

/** Once cancelled, it gives the ranks so far. */
export async function rankModels(choice: FitChoice, files: FileSource, monitor: Monitor): Promise<Ranking> {
  const { table, diagnostics } = await readData(choice.dataLine, files);
  if (!table) throw new Error(diagnostics[0].message);
  const [x, y] = [choice.x, choice.y].map((column) => table.columns[column].values);
  const complete = [...x.keys()].filter((row) => !Number.isNaN(x[row] + y[row]));
  if (complete.length === 0) throw new Error("No row has a value in both columns.");
  const rows = sampleRows(complete);
  const sample = tableFromColumns({ x: rows.map((row) => x[row]), y: rows.map((row) => y[row]) });
  const columns = [
    { ...choice.columns[choice.x], name: "x" },
    { ...choice.columns[choice.y], name: "y" },
  ];
  const models: RankedModel[] = [];
  for (const [index, model] of GALLERY.entries()) {
    monitor.progress?.({ task: model.title, done: index, total: GALLERY.length });
    const remark = monitor.cancelled() ? "was not tried" : obstacle(model, columns[0], rows.length);
    if (remark) models.push({ model: index, aicc: null, rSquared: null, remark });
    else {
      const text = problemFor(model, { dataLine: choice.dataLine, columns, x: 0, y: 1 });
      const problem = await loadProblem({ file: model.title, text }, files, {
        loadTable: async () => ({ table: sample, diagnostics: [] }),
      });
      models.push({
        model: index,
        ...judge(await solveProblem(problem, { monitor: { cancelled: () => monitor.cancelled() } })),
      });
    }
  }
  models.sort((a, b) => (a.aicc ?? Number.MAX_VALUE) - (b.aicc ?? Number.MAX_VALUE));
  return { models, rowsUsed: rows.length, rowCount: complete.length };
}
