import * as vscode from "vscode";
import { hasErrors } from "../language/diagnostic";
import type { Check } from "../worker/jobs";
import { type DocumentStore, findDocument } from "./documents";
import type { Solver } from "./solver";

/** Live mode: solves again whenever a check shows that the text or its data have changed. */
export function solveLive(store: DocumentStore, solver: Solver): vscode.Disposable {
  const lastSeen = new Map<string, Check>();
  return store.onDidChange((uri) => {
    const { live, check } = store.get(uri);
    const before = lastSeen.get(uri.toString());
    if (!live || !check) return void lastSeen.delete(uri.toString());
    lastSeen.set(uri.toString(), check);
    const document = findDocument(uri);
    if (!document || (before && sameInput(before, check))) return;
    // While the text is half typed, the last curve stays on show.
    if (before && hasErrors(check.diagnostics)) solver.abandon(uri);
    else void solver.solve(document);
  });
}

function sameInput(a: Check, b: Check): boolean {
  return a.text === b.text && [...a.versions].every(([path, version]) => b.versions.get(path) === version);
}
