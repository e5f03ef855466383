import * as vscode from "vscode";
import type { SavedPanel } from "../../result/messages";
import { fileName, findDocument } from "../documents";
import { log } from "../log";
import { columnsOf } from "../tabs";
import { loadPage } from "./html";
import { type PanelServices, ResultsPanel } from "./results-panel";
import type { SavedSolutions } from "./saved-solutions";

const VIEW_TYPE = "lsq.results";

function titleOf(problem: vscode.Uri): string {
  return `Results: ${fileName(problem)}`;
}

/** Opens, finds and restores results panels, one for each problem. */
export class Panels implements vscode.Disposable {
  private readonly panels = new Map<string, ResultsPanel>();
  private readonly closed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidClose = this.closed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly services: PanelServices,
    private readonly saved: SavedSolutions,
  ) {
    this.subscriptions = vscode.Disposable.from(
      this.closed,
      services.store.onDidChange((problem) => this.save(problem)),
      vscode.workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files) this.followRename(oldUri, newUri);
      }),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (view, state: SavedPanel | undefined) => this.restore(view, state),
      }),
    );
  }

  find(problem: vscode.Uri): ResultsPanel | undefined {
    return this.panels.get(problem.toString());
  }

  /** The panel that has the focus. */
  get active(): ResultsPanel | undefined {
    return [...this.panels.values()].find(({ view }) => view.active);
  }

  /** Brings a problem's panel to the front beside its editor, leaving the focus where it is. */
  show(problem: vscode.Uri): ResultsPanel {
    const existing = this.find(problem);
    if (existing?.view.visible) return existing;
    const viewColumn = this.columnFor(problem);
    if (existing) {
      existing.view.reveal(viewColumn, true);
      return existing;
    }
    return this.register(
      problem,
      vscode.window.createWebviewPanel(VIEW_TYPE, titleOf(problem), { viewColumn, preserveFocus: true }),
    );
  }

  dispose(): void {
    for (const panel of this.panels.values()) panel.dispose();
    this.panels.clear();
    this.subscriptions.dispose();
  }

  /** Its own column, or else that of another panel, unless that would cover the editor. */
  private columnFor(problem: vscode.Uri): vscode.ViewColumn {
    const taken = columnsOf(problem);
    const candidates = [this.find(problem), ...this.panels.values()].map((panel) => panel?.view.viewColumn);
    return candidates.find((column) => column && !taken.includes(column)) ?? vscode.ViewColumn.Beside;
  }

  private register(problem: vscode.Uri, view: vscode.WebviewPanel): ResultsPanel {
    const panel = new ResultsPanel(problem, view, this.services);
    loadPage(view, this.extension);
    view.onDidDispose(() => {
      if (this.find(problem) !== panel) return;
      this.release(panel);
      this.closed.fire(problem);
    });
    this.panels.set(problem.toString(), panel);
    this.save(problem);
    return panel;
  }

  private release(panel: ResultsPanel): void {
    this.panels.delete(panel.problem.toString());
    panel.dispose();
    this.saved.save(panel.problem, undefined);
  }

  /** A renamed folder raises one event, and none for the files in it. */
  private followRename(from: vscode.Uri, to: vscode.Uri): void {
    for (const [key, panel] of [...this.panels]) {
      if (!`${key}/`.startsWith(`${from}/`)) continue;
      const renamed = vscode.Uri.parse(`${to}${key.slice(`${from}`.length)}`);
      // Where only the case of a name has changed, its document may keep the old spelling.
      const problem = findDocument(renamed)?.uri ?? renamed;
      if (problem.toString() !== key) this.move(panel, problem);
    }
  }

  private move(panel: ResultsPanel, problem: vscode.Uri): void {
    const { store, solver } = this.services;
    const { solution, request } = store.get(panel.problem);
    this.release(panel);
    solver.abandon(panel.problem);
    store.forget(panel.problem);
    this.find(problem)?.close();
    store.update(problem, { solution, request });
    panel.view.title = titleOf(problem);
    this.register(problem, panel.view);
  }

  private save(problem: vscode.Uri): void {
    const { solution } = this.services.store.get(problem);
    if (solution && this.find(problem)) this.saved.save(problem, solution.archive);
  }

  private async restore(view: vscode.WebviewPanel, state: SavedPanel | undefined): Promise<void> {
    if (!state?.uri) return void view.dispose();
    const problem = vscode.Uri.parse(state.uri);
    // VS Code restores a hidden panel only when it is shown, by which time the problem may have a new one.
    if (this.find(problem)) return void view.dispose();
    this.register(problem, view);
    await this.restoreSolution(problem).catch((error: Error) =>
      log().warn(`The result of ${fileName(problem)} was not restored: ${error.message}`),
    );
  }

  private async restoreSolution(problem: vscode.Uri): Promise<void> {
    const { store, workers } = this.services;
    const archive = await this.saved.load(problem);
    if (!archive) return;
    const solution = await workers.run("restore", archive);
    // The text is needed to tell whether the result is stale. A file that is gone leaves it on show.
    await vscode.workspace.openTextDocument(problem).then(undefined, () => undefined);
    const { solving, solution: newer } = store.get(problem);
    if (!solving && !newer && this.find(problem)) store.update(problem, { solution });
  }
}
