import * as vscode from "vscode";
import { hasChanged } from "./data-files";
import { followLinks, resolveDataPath } from "./data-paths";
import type { DocumentStore } from "./documents";
import { fileIdentity } from "./file-identity";

/** Lets a burst of writes to a file end before it is read. */
const DEBOUNCE_MS = 50;
/** VS Code starts a watcher in its own time, and changes before that raise no event. */
const WATCHER_START_MS = 2000;

interface Watch {
  /** The data paths, joined. */
  readonly signature: string;
  readonly files: Set<string>;
  readonly watchers: vscode.Disposable[];
  debounceTimer?: NodeJS.Timeout;
}

/** Notices when a problem's data files change, on disk or in an editor, and marks its solution. */
export class DataWatcher implements vscode.Disposable {
  private readonly watches = new Map<string, Watch>();
  private readonly compared = new WeakSet<Uint8Array>();
  private readonly subscriptions: vscode.Disposable[];

  /** `onChange` is called with the problem whose data may have changed. */
  constructor(
    private readonly store: DocumentStore,
    private readonly onChange: (problem: vscode.Uri) => void,
  ) {
    this.subscriptions = [
      store.onDidChange((problem) => this.follow(problem)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.onFileEvent(document.uri)),
      // Closing an editor without saving brings back the file on disk.
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.onFileEvent(uri)),
      // Network drives may raise no events, and a file is most often changed from another window.
      vscode.window.onDidChangeWindowState(({ focused }) => {
        if (focused) for (const key of this.watches.keys()) this.recheck(vscode.Uri.parse(key));
      }),
    ];
  }

  dispose(): void {
    for (const key of this.watches.keys()) this.unwatch(key);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private follow(problem: vscode.Uri): void {
    const { check, solution } = this.store.get(problem);
    const paths = [
      ...new Set([...(check?.versions.keys() ?? []), ...(solution?.versions.keys() ?? [])]),
    ].sort();
    if (paths.join("\n") !== (this.watches.get(problem.toString())?.signature ?? "")) {
      this.unwatch(problem.toString());
      if (paths.length > 0) void this.watch(problem, paths);
    }
    // The data may have changed during the solve, or while the window was closed.
    if (solution && !this.compared.has(solution.archive)) {
      this.compared.add(solution.archive);
      void this.compare(problem);
    }
  }

  private async watch(problem: vscode.Uri, paths: readonly string[]): Promise<void> {
    const watch: Watch = { signature: paths.join("\n"), files: new Set(), watchers: [] };
    this.watches.set(problem.toString(), watch);
    const named = paths.flatMap((path) => resolveDataPath(problem, path) ?? []);
    const targets = await Promise.all(named.map((uri) => followLinks(uri).catch(() => uri)));
    if (this.watches.get(problem.toString()) !== watch) return;

    const folders = new Map<string, vscode.Uri>();
    for (const uri of [...named, ...targets]) {
      watch.files.add(fileIdentity(uri));
      const folder = vscode.Uri.joinPath(uri, "..");
      folders.set(folder.toString(), folder);
    }
    for (const folder of folders.values()) {
      // A file's name may hold the signs of a glob, so its whole folder is watched.
      const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, "*"));
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete])
        event((uri) => this.onFileEvent(uri));
      watch.watchers.push(watcher);
    }
    const recheckTimer = setTimeout(() => this.recheck(problem), WATCHER_START_MS);
    watch.watchers.push({ dispose: () => clearTimeout(recheckTimer) });
  }

  private unwatch(key: string): void {
    const watch = this.watches.get(key);
    this.watches.delete(key);
    watch?.watchers.forEach((watcher) => watcher.dispose());
  }

  private onFileEvent(file: vscode.Uri): void {
    for (const [key, watch] of this.watches) {
      if (!watch.files.has(fileIdentity(file))) continue;
      clearTimeout(watch.debounceTimer);
      watch.debounceTimer = setTimeout(() => this.recheck(vscode.Uri.parse(key)), DEBOUNCE_MS);
    }
  }

  private recheck(problem: vscode.Uri): void {
    void this.compare(problem);
    this.onChange(problem);
  }

  private async compare(problem: vscode.Uri): Promise<void> {
    const solved = this.store.get(problem).solution;
    if (!solved) return;
    const dataChanged = await hasChanged(problem, solved.versions);
    const { solution } = this.store.get(problem);
    if (solution?.archive === solved.archive && dataChanged !== (solution.dataChanged ?? false))
      this.store.update(problem, { solution: { ...solution, dataChanged } });
  }
}
