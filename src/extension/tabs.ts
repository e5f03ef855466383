import * as vscode from "vscode";

/** The columns in which a document has a tab, in front or not. */
export function columnsOf(uri: vscode.Uri): vscode.ViewColumn[] {
  return vscode.window.tabGroups.all
    .filter(({ tabs }) => tabs.some((tab) => documentOf(tab)?.toString() === uri.toString()))
    .map(({ viewColumn }) => viewColumn);
}

export function documentOf({ input }: vscode.Tab): vscode.Uri | undefined {
  if (input instanceof vscode.TabInputText) return input.uri;
  return input instanceof vscode.TabInputTextDiff ? input.modified : undefined;
}

/** Selects a place in a file without covering the panel that stands in `panelColumn`. */
export async function revealBeside(
  location: vscode.Location,
  panelColumn?: vscode.ViewColumn,
): Promise<void> {
  const fallback = panelColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
  const viewColumn = columnsOf(location.uri).find((column) => column !== panelColumn) ?? fallback;
  await vscode.commands.executeCommand("vscode.open", location.uri, {
    viewColumn,
    selection: location.range,
  });
}
