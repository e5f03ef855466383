import * as vscode from "vscode";
import type { DataLocation } from "../language/diagnostic";
import type { Range } from "../language/positions";
import { resolveDataPath } from "./data-paths";

export function editorRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
}

export function dataLine(problem: vscode.Uri, { path, line }: DataLocation): vscode.Location | undefined {
  const uri = resolveDataPath(problem, path);
  return uri && new vscode.Location(uri, new vscode.Position(line - 1, 0));
}
