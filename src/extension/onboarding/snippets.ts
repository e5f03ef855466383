import * as vscode from "vscode";
import { GALLERY, type GalleryModel } from "../../engine/gallery/models";
import { formulaFor, snippetFor } from "../../engine/gallery/write";

function itemFor(model: GalleryModel): vscode.CompletionItem {
  const item = new vscode.CompletionItem(
    { label: model.title, description: formulaFor(model) },
    vscode.CompletionItemKind.Snippet,
  );
  item.insertText = new vscode.SnippetString(snippetFor(model));
  // After the keywords, which are wanted more often.
  item.sortText = `~${model.title}`;
  return item;
}

/** A model is several statements, so it is offered only on a line that holds no more than the word being typed. */
export const GALLERY_SNIPPETS: vscode.CompletionItemProvider = {
  provideCompletionItems(document, { line }) {
    const continues = line > 0 && /[-+*/^,=([]\s*$/.test(document.lineAt(line - 1).text.split("#")[0]);
    return !continues && /^\p{L}*$/u.test(document.lineAt(line).text) ? GALLERY.map(itemFor) : [];
  },
};
