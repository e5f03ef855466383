import * as vscode from "vscode";

/** Runs what the user did ask for, and tells them if it fails. */
export async function reportingFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    showFailure(error instanceof Error ? error.message : String(error));
  }
}

export function showFailure(message: string): void {
  void vscode.window.showErrorMessage(escapeLinks(`LSQ: ${message}`));
}

/** A notification turns `[text](command:…)` into a link, which a file's name must not become. */
export function escapeLinks(message: string): string {
  return message.replaceAll("](", "] (");
}
