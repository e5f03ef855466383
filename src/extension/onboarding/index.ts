import * as vscode from "vscode";
import type { WorkerPool } from "../../worker/pool";
import { LANGUAGE_ID } from "../documents";
import { reportingFailure } from "../notifications";
import { openExample } from "./examples";
import { fitData } from "./fit-data";
import { GALLERY_SNIPPETS } from "./snippets";

export function registerOnboarding(context: vscode.ExtensionContext, workers: WorkerPool): void {
  const examples = vscode.Uri.joinPath(context.extensionUri, "examples");
  context.subscriptions.push(
    vscode.commands.registerCommand("lsq.fitData", (target: unknown) =>
      reportingFailure(() =>
        fitData(context.extensionUri, workers, target instanceof vscode.Uri ? target : undefined),
      ),
    ),
    vscode.commands.registerCommand("lsq.openExample", () => reportingFailure(() => openExample(examples))),
    vscode.languages.registerCompletionItemProvider(LANGUAGE_ID, GALLERY_SNIPPETS),
  );
}
