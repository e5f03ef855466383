import * as vscode from "vscode";
import { type Gesture, gestureEdits, isSameFit } from "../../language/editor/gestures";
import { parse } from "../../language/parser";
import { workspaceEdit } from "../editor/spans";

/** One edit, which one Undo takes back. `drawn` is the text that the panel shows. Returns whether anything changed. */
export async function applyGesture(
  document: vscode.TextDocument,
  gesture: Gesture,
  drawn: string,
): Promise<boolean> {
  const { program } = parse(document.getText());
  if ("fit" in gesture && !isSameFit(parse(drawn).program, program, gesture.fit))
    throw new Error("The fit or its data have changed since this plot was drawn. Solve again first.");
  const edits = gestureEdits(program, gesture);
  if (edits.length > 0 && !(await vscode.workspace.applyEdit(workspaceEdit(document, edits))))
    throw new Error("The file could not be changed.");
  return edits.length > 0;
}
