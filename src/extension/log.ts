import * as vscode from "vscode";

let channel: vscode.LogOutputChannel | undefined;

/** For faults of work that the user did not ask for, where a notification would be a nuisance. */
export function log(): vscode.LogOutputChannel {
  return (channel ??= vscode.window.createOutputChannel("LSQ", { log: true }));
}

/** Runs what the user did ask for, and tells them if it fails. */
export async function reportingFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    void vscode.window.showErrorMessage(inert(`LSQ: ${error instanceof Error ? error.message : error}`));
  }
}

/** A notification turns `[text](command:…)` into a link, which a file's name must not become. */
export function inert(message: string): string {
  return message.replaceAll("](", "] (");
}
