import * as vscode from "vscode";
import { parse } from "../../language/parser";
import { LANGUAGE_ID } from "../documents";

interface Example extends vscode.QuickPickItem {
  readonly folder: vscode.Uri;
  readonly text: string;
}

async function readText(uri: vscode.Uri): Promise<string> {
  return new TextDecoder().decode(await vscode.workspace.fs.readFile(uri));
}

/** An example's first line is a comment that says what it shows. Those in subfolders come last. */
async function examplesIn(folder: vscode.Uri, prefix = ""): Promise<Example[]> {
  const entries = (await vscode.workspace.fs.readDirectory(folder)).sort(([a], [b]) => a.localeCompare(b));
  const own = entries
    .filter(([name]) => name.endsWith(".lsq"))
    .map(async ([name]): Promise<Example> => {
      const text = await readText(vscode.Uri.joinPath(folder, name));
      return {
        label: prefix + name.replace(/\.lsq$/, ""),
        description: /^#\s*(.*)/.exec(text)?.[1],
        folder,
        text,
      };
    });
  const nested = entries
    .filter(([, type]) => type === vscode.FileType.Directory)
    .map(([name]) => examplesIn(vscode.Uri.joinPath(folder, name), `${prefix}${name}/`));
  return [...(await Promise.all(own)), ...(await Promise.all(nested)).flat()];
}

/** An untitled file has no folder, so its data files become tables in place, at its end. */
async function selfContained({ text, folder }: Example): Promise<string> {
  let [body, tables] = [text, ""];
  for (const statement of [...parse(text).program.statements].reverse()) {
    if (statement.kind !== "data" || statement.source.kind !== "text") continue;
    const { span, source } = statement;
    const head = text.slice(span.start, source.span.start).trimEnd() + text.slice(source.span.end, span.end);
    const rows = await readText(vscode.Uri.joinPath(folder, source.value));
    tables = `\n${head}\n${rows.trimEnd()}\nend\n${tables}`;
    body = body.slice(0, span.start) + body.slice(span.end).replace(/^\r?\n/, "");
  }
  return body + tables;
}

/** Opens a copy, so that the user may change it freely and the installed one stays as it is. */
export async function openExample(folder: vscode.Uri): Promise<void> {
  const example = await vscode.window.showQuickPick(examplesIn(folder), {
    title: "Open Example",
    placeHolder: "Choose an example",
    matchOnDescription: true,
  });
  if (!example) return;
  const document = await vscode.workspace.openTextDocument({
    language: LANGUAGE_ID,
    content: await selfContained(example),
  });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
}
