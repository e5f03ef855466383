import * as vscode from "vscode";
import type { FromPanel, PanelState, ToPanel } from "../../result/messages";
import type { WorkerPool } from "../../worker/pool";
import { type DocumentStore, fileName, findDocument } from "../documents";
import { log } from "../log";
import { reportingFailure } from "../notifications";
import { dataLine, editorRange } from "../ranges";
import { savePng } from "../save-file";
import type { Solver } from "../solver";
import { keepOpen, revealBeside } from "../tabs";
import { Queries } from "./queries";

/** In live mode a new result mostly comes within this time, and the page need not redraw for the gap. */
const LIVE_STALE_DELAY_MS = 300;

export interface PanelServices {
  readonly store: DocumentStore;
  readonly solver: Solver;
  readonly workers: WorkerPool;
}

/** The host's side of one problem's panel: keeps the page in step with the store, and does what it asks. */
export class ResultsPanel implements vscode.Disposable {
  private readonly queries: Queries;
  private readonly subscriptions: vscode.Disposable;
  /** What the page has been told; absent until a page is ready. */
  private shown?: Pick<PanelState, "result" | "stale" | "live">;
  private typeset = { text: "", formulas: [] as readonly string[] };
  private typesetting = false;
  private wantsPng = false;
  private staleNotice?: NodeJS.Timeout;

  constructor(
    readonly problem: vscode.Uri,
    readonly view: vscode.WebviewPanel,
    private readonly services: PanelServices,
  ) {
    this.queries = new Queries(problem, services.workers, (message) => this.post(message));
    const isOurs = (uri: vscode.Uri): boolean => uri.toString() === problem.toString();
    this.subscriptions = vscode.Disposable.from(
      view.webview.onDidReceiveMessage((message: FromPanel) => reportingFailure(() => this.receive(message))),
      view.onDidChangeViewState(() => view.visible || this.queries.cancelAll()),
      services.store.onDidChange((uri) => isOurs(uri) && this.refresh()),
      services.solver.onDidStream(({ uri, message }) => isOurs(uri) && this.post(message)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => isOurs(document.uri) && this.refresh()),
    );
  }

  /** Has the page draw its plot as a PNG, which it then sends to be saved. */
  requestPng(): void {
    this.wantsPng = !this.view.visible || !this.shown;
    if (this.wantsPng) this.view.reveal();
    else this.post({ type: "renderPng" });
  }

  close(): void {
    this.view.dispose();
  }

  /** Leaves the tab alone, since VS Code restores it after a reload. */
  dispose(): void {
    this.shown = undefined;
    this.queries.abandon();
    this.subscriptions.dispose();
  }

  private receive(message: FromPanel): unknown {
    const { problem, view, services } = this;
    switch (message.type) {
      case "ready":
        return this.sendState();
      case "solve":
        return keepOpen(problem, view.viewColumn).then((document) => services.solver.solve(document));
      case "compare":
      case "cancel":
      case "toggleLive":
        return vscode.commands.executeCommand(`lsq.${message.type}`, problem);
      case "export":
        return vscode.commands.executeCommand("lsq.export", problem, { run: message.run });
      case "png":
        return savePng(problem, message.name, Buffer.from(message.base64, "base64"));
      case "reveal":
        return revealBeside(new vscode.Location(problem, editorRange(message.range)), view.viewColumn);
      case "revealData": {
        const location = dataLine(problem, message.location);
        return location && revealBeside(location, view.viewColumn);
      }
      case "query":
        return this.queries.ask(message.id, message.query, services.store.get(problem).solution);
      case "cancelQuery":
        return this.queries.cancel(message.id);
    }
  }

  private facts(): Pick<PanelState, "result" | "stale" | "live"> {
    const { solution, live = false } = this.services.store.get(this.problem);
    const text = findDocument(this.problem)?.getText();
    const textChanged = text === undefined ? (this.shown?.stale ?? false) : text !== solution?.text;
    return { result: solution?.result, live, stale: !!solution && (textChanged || !!solution.dataChanged) };
  }

  private sendState(): void {
    const { problem, services } = this;
    this.queries.abandon();
    this.shown = this.facts();
    const state: PanelState = {
      ...this.shown,
      uri: problem.toString(),
      name: fileName(problem),
      formulas: this.typeset.formulas,
      solving: services.solver.progressOf(problem),
      crash: services.store.get(problem).crash,
    };
    this.post({ type: "state", state });
    if (this.wantsPng) this.post({ type: "renderPng" });
    this.wantsPng = false;
    void this.sendFormulas();
  }

  private refresh(): void {
    const before = this.shown;
    if (!before) return;
    const { result, stale, live } = (this.shown = this.facts());
    if (live !== before.live) this.post({ type: "live", live });
    if (result && result !== before.result) {
      clearTimeout(this.staleNotice);
      this.post({ type: "result", result, stale });
      void this.sendFormulas();
    } else if (stale !== before.stale) {
      clearTimeout(this.staleNotice);
      this.staleNotice = setTimeout(
        () => this.post({ type: "stale", stale }),
        live ? LIVE_STALE_DELAY_MS : 0,
      );
    }
  }

  /** One text at a time, ending with the latest. */
  private async sendFormulas(): Promise<void> {
    const text = this.services.store.get(this.problem).solution?.text;
    if (this.typesetting || !this.shown || text === undefined || text === this.typeset.text) return;
    this.typesetting = true;
    const formulas = await this.services.workers.run("typeset", text).catch((error: Error) => {
      log().error(`Typesetting ${fileName(this.problem)} failed: ${error.message}`);
      return [];
    });
    this.typesetting = false;
    this.typeset = { text, formulas };
    this.post({ type: "formulas", formulas });
    await this.sendFormulas();
  }

  private post(message: ToPanel): void {
    if (this.shown) void this.view.webview.postMessage(message);
  }
}
