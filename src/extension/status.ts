import * as vscode from "vscode";
import type { DocumentStore } from "./documents";

const LIVE = { text: "$(zap) Live", tooltip: "Turn live mode off", command: "lsq.toggleLive" };
const SOLVING = {
  text: "$(sync~spin) Solving",
  tooltip: "Cancel, keeping the best point so far",
  command: "lsq.cancel",
};

/** Shows in the status bar that the problem in view is live or being solved, and tells the menus. */
export function showStatus(store: DocumentStore): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("lsq.status", vscode.StatusBarAlignment.Left);
  item.name = "LSQ";
  const solving = new Map<string, vscode.Uri>();
  let shown: typeof LIVE | undefined;

  function refreshItem(): void {
    const uri = vscode.window.activeTextEditor?.document.uri;
    const state = uri && store.get(uri);
    const look = state?.live ? LIVE : state?.solving ? SOLVING : undefined;
    if (look === shown) return;
    shown = look;
    if (look) Object.assign(item, look).show();
    else item.hide();
  }

  function refreshContext(uri: vscode.Uri): void {
    const key = uri.toString();
    if (solving.has(key) === (store.get(uri).solving ?? false)) return;
    if (!solving.delete(key)) solving.set(key, uri);
    // As URIs and not as text, so that VS Code translates them for a remote window.
    void vscode.commands.executeCommand("setContext", "lsq.solving", [...solving.values()]);
    void vscode.commands.executeCommand("setContext", "lsq.anySolving", solving.size > 0);
  }

  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(refreshItem),
    store.onDidChange(refreshItem),
    store.onDidChange(refreshContext),
  );
}
