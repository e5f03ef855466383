// From a data file to a solved problem in three choices.
import path from "node:path";
import * as vscode from "vscode";
import type { Ranking } from "../../engine/gallery/rank";
import { type FitChoice, dataLineFor, problemFor } from "../../engine/gallery/write";
import type { Diagnostic } from "../../language/diagnostic";
import { applyEdits } from "../../language/edits";
import type { WorkerPool } from "../../worker/pool";
import { ForcedStop } from "../../worker/thread";
import { workspaceFiles } from "../data-files";
import { fileName } from "../documents";
import { pickColumn, pickFix, pickModel } from "./picks";

const DATA_EXTENSIONS = ["csv", "tsv", "txt", "dat", "xlsx", "ods", "pzfx", "jdx", "dx", "dta"];

async function chooseFile(): Promise<vscode.Uri | undefined> {
  // A workbook opens in no text editor, so the tab is asked.
  const { uri } = (vscode.window.tabGroups.activeTabGroup.activeTab?.input ?? {}) as { uri?: vscode.Uri };
  if (uri && DATA_EXTENSIONS.includes(path.extname(uri.path).slice(1).toLowerCase())) return uri;
  const chosen = await vscode.window.showOpenDialog({
    title: "Fit This Data",
    openLabel: "Fit",
    filters: { Data: DATA_EXTENSIONS, "All files": ["*"] },
  });
  return chosen?.[0];
}

/** The `data` line with the clause that the user chose for an ambiguity. A fault with no such cure is thrown. */
async function settle(dataLine: string, diagnostic: Diagnostic): Promise<string | undefined> {
  if (!diagnostic.fixes?.length)
    throw new Error([diagnostic.message, diagnostic.hint].filter(Boolean).join(" "));
  const fix = await pickFix(diagnostic);
  return fix && applyEdits(dataLine, fix.edits);
}

/** An error, or a choice of sheet or of table. Blocks that were joined are no choice, and name a line. */
function needsChoice({ severity, fixes, dataLocation }: Diagnostic): boolean {
  return severity === "error" || (fixes !== undefined && dataLocation === undefined);
}

/** `earlier` holds the columns already chosen, where only their spelling was left to settle. */
async function chooseColumns(
  workers: WorkerPool,
  file: vscode.Uri,
  dataLine: string,
  earlier?: Pick<FitChoice, "x" | "y">,
): Promise<FitChoice | undefined> {
  const { columns, faults, diagnostics } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Reading the data" },
    () => workers.run("surveyData", dataLine, { files: workspaceFiles(file) }),
  );
  const again = async (
    diagnostic: Diagnostic,
    chosen?: Pick<FitChoice, "x" | "y">,
  ): Promise<FitChoice | undefined> => {
    const settled = await settle(dataLine, diagnostic);
    if (settled === undefined) return undefined;
    // Stacking gives the table other columns.
    return chooseColumns(workers, file, settled, settled.includes(" stack ") ? undefined : chosen);
  };
  const open = diagnostics.find(needsChoice);
  if (open) return again(open);

  const usable = [...columns.keys()].filter(
    (index) => columns[index].type !== "text" && columns[index].count > 0,
  );
  if (usable.length < 2)
    throw new Error(`A fit needs two columns of numbers, but ${fileName(file)} has ${usable.length}.`);
  const x =
    earlier?.x ??
    (await pickColumn(columns, usable, "Choose x, the column that you set or that runs along the axis"));
  if (x === undefined) return undefined;
  const others = usable.filter((index) => index !== x);
  const y = earlier?.y ?? (await pickColumn(columns, others, "Choose y, the column that you measured"));
  if (y === undefined) return undefined;
  const fault = faults[x] ?? faults[y];
  return fault ? again(fault, { x, y }) : { dataLine, columns, x, y };
}

async function rank(workers: WorkerPool, file: vscode.Uri, choice: FitChoice): Promise<Ranking | undefined> {
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: "Trying models",
    cancellable: true,
  };
  return vscode.window.withProgress(options, async (bar, token) => {
    const abort = new AbortController();
    token.onCancellationRequested(() => abort.abort());
    let shown = 0;
    try {
      return await workers.run("rankModels", choice, {
        files: workspaceFiles(file),
        signal: abort.signal,
        onEvent: (event) => {
          if (event.type !== "progress") return;
          // The bar adds up its increments, and one event may stand for several models.
          const { task, done, total } = event.progress;
          bar.report({ message: task, increment: (100 * (done - shown)) / total });
          shown = done;
        },
      });
    } catch (error) {
      if (error instanceof ForcedStop) return undefined;
      throw error;
    }
  });
}

async function exists(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** Beside the data and named after them: rates.lsq, or else rates-2.lsq, and so on. */
async function createProblem(file: vscode.Uri, text: string): Promise<vscode.Uri> {
  const { name } = path.posix.parse(file.path);
  for (let copy = 1; ; copy++) {
    const uri = vscode.Uri.joinPath(file, "..", `${name}${copy > 1 ? `-${copy}` : ""}.lsq`);
    if (await exists(uri)) continue;
    const edit = new vscode.WorkspaceEdit();
    edit.createFile(uri, { overwrite: false, contents: new TextEncoder().encode(text) });
    if (await vscode.workspace.applyEdit(edit)) return uri;
    throw new Error(`${fileName(uri)} could not be created beside the data.`);
  }
}

export async function fitData(workers: WorkerPool, target: vscode.Uri | undefined): Promise<void> {
  const file = target ?? (await chooseFile());
  if (!file) return;
  if (file.scheme === "untitled")
    throw new Error("Save the data first, so that the problem can be written beside them.");
  const choice = await chooseColumns(workers, file, dataLineFor(fileName(file)));
  const ranking = choice && (await rank(workers, file, choice));
  const model = ranking && (await pickModel(ranking));
  if (!choice || !model) return;
  const problem = await createProblem(file, problemFor(model, choice));
  await vscode.window.showTextDocument(problem, { preview: false, viewColumn: vscode.ViewColumn.One });
  await vscode.commands.executeCommand("lsq.solve", problem);
}
