import path from "node:path";
import * as vscode from "vscode";
import { reasonOf, writeAtomically } from "../node/files";
import { EXPORT_FORMATS, EXPORT_NAMES, type ExportName } from "../report/export";
import type { Run } from "../result/result";
import { workspaceFiles } from "./data-files";
import { resolveDataPath } from "./data-paths";
import { fileName, findDocument } from "./documents";
import { inert } from "./notifications";
import type { Services } from "./services";

/** The user is asked for a format and a target that are left out. */
export interface ExportOptions {
  /** An index among the result's runs; by default all. */
  readonly run?: number;
  readonly format?: ExportName | "png";
  readonly target?: vscode.Uri;
}

export async function exportResult(
  problem: vscode.Uri,
  options: ExportOptions,
  services: Services,
): Promise<void> {
  const { store, panels, workers } = services;
  const { solution } = store.get(problem);
  if (!solution?.result.runs.length)
    throw new Error("There is no result to export. Solve the problem first.");
  const document = findDocument(problem);
  const isStale = document ? !store.freshSolution(document) : !!solution.dataChanged;
  const { run } = options;
  const runs = solution.result.runs.filter((_, index) => run === undefined || index === run);
  const format = options.format ?? (await pickFormat(runs, isStale));
  if (format === "png") return panels.show(problem).requestPng();
  const target = format && (options.target ?? (await pickTarget(problem, EXPORT_FORMATS[format].suffix)));
  if (!target) return;
  await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Exporting" },
    async () => {
      const request = { archive: solution.archive, format, run };
      await save(target, await workers.run("export", request, { files: workspaceFiles(problem) }));
    },
  );
}

export async function savePng(problem: vscode.Uri, plot: string, content: Uint8Array): Promise<void> {
  const target = await pickTarget(problem, `-${plot}.png`);
  if (target) await save(target, content);
}

async function pickFormat(runs: readonly Run[], isStale: boolean): Promise<ExportOptions["format"]> {
  const formats = EXPORT_NAMES.filter((name) => !EXPORT_FORMATS[name].lack?.(runs));
  const items = [
    { format: "png" as const, label: "Figure (PNG)", description: "the plot on show, at print resolution" },
    ...formats.map((format) => ({
      format,
      label: EXPORT_FORMATS[format].title,
      description: EXPORT_FORMATS[format].summary,
    })),
  ];
  const title = isStale ? "Export Results (stale: the problem or its data have changed)" : "Export Results";
  return (await vscode.window.showQuickPick(items, { title }))?.format;
}

function pickTarget(problem: vscode.Uri, suffix: string): Thenable<vscode.Uri | undefined> {
  const extension = suffix.slice(suffix.lastIndexOf(".") + 1);
  return vscode.window.showSaveDialog({
    title: "Export Results",
    defaultUri: resolveDataPath(problem, path.parse(fileName(problem)).name + suffix),
    filters: { [extension.toUpperCase()]: [extension] },
  });
}

async function save(target: vscode.Uri, content: Uint8Array): Promise<void> {
  try {
    // `workspace.fs` cannot replace a file on disk in one step; other file systems take a whole file or none.
    if (target.scheme === "file") await writeAtomically(target.fsPath, content);
    else await vscode.workspace.fs.writeFile(target, content);
  } catch (error) {
    throw new Error(`Cannot write "${fileName(target)}": ${reasonOf(error)}.`);
  }
  void vscode.window.showInformationMessage(inert(`Exported ${fileName(target)}.`), "Open").then((choice) => {
    if (choice) void vscode.commands.executeCommand("vscode.open", target);
  });
}
