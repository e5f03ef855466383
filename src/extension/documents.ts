import * as vscode from "vscode";
import type { ReportedDiagnostic, SolveResult, TableSummary } from "../result/result";

export const LANGUAGE_ID = "lsq";

export function isProblem(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE_ID;
}

/** What the worker found on loading a text, without solving it. */
export interface Check {
  readonly text: string;
  readonly diagnostics: readonly ReportedDiagnostic[];
  readonly tables: readonly TableSummary[];
}

export interface Solution {
  /** The text that was solved; the result's spans and ranges refer to it. */
  readonly text: string;
  readonly result: SolveResult;
  /** Set once a data file that it read has changed. */
  readonly dataChanged?: boolean;
}

export interface DocumentState {
  /** The latest check, which may be of older text. */
  readonly check?: Check;
  /** The latest solution, which may be of older text. */
  readonly solution?: Solution;
  readonly solving?: boolean;
  readonly live?: boolean;
}

/** What is known about each problem, for the editor's features and the panel to show. */
export class DocumentStore implements vscode.Disposable {
  private readonly states = new Map<string, DocumentState>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  get(uri: vscode.Uri): DocumentState {
    return this.states.get(uri.toString()) ?? {};
  }

  /** The solution, if neither the text nor its data have changed since. */
  freshSolution(document: vscode.TextDocument): Solution | undefined {
    const { solution } = this.get(document.uri);
    return solution && !solution.dataChanged && solution.text === document.getText() ? solution : undefined;
  }

  /** The diagnostics, with their fixes, whose spans hold for the text as it is now. */
  diagnostics(document: vscode.TextDocument): readonly ReportedDiagnostic[] {
    const solution = this.freshSolution(document);
    if (solution) return solution.result.diagnostics;
    const { check } = this.get(document.uri);
    return check?.text === document.getText() ? check.diagnostics : [];
  }

  update(uri: vscode.Uri, change: DocumentState): void {
    this.states.set(uri.toString(), { ...this.get(uri), ...change });
    this.changed.fire(uri);
  }

  forget(uri: vscode.Uri): void {
    if (this.states.delete(uri.toString())) this.changed.fire(uri);
  }

  dispose(): void {
    this.changed.dispose();
  }
}
