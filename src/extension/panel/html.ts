import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/** The empty page, which may load only our own script, style and fonts. All content comes by message. */
function panelHtml(webview: vscode.Webview, bundles: vscode.Uri): string {
  const nonce = randomBytes(16).toString("hex");
  const url = (name: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(bundles, name));
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta property="csp-nonce" content="${nonce}">
    <link rel="stylesheet" href="${url("webview.css")}">
    <title>LSQ</title>
  </head>
  <body>
    <script nonce="${nonce}" src="${url("webview.js")}"></script>
  </body>
</html>`;
}

export function loadPage(view: vscode.WebviewPanel, extension: vscode.Uri): void {
  const bundles = vscode.Uri.joinPath(extension, "dist");
  const icon = (theme: string): vscode.Uri =>
    vscode.Uri.joinPath(extension, "media", "icons", `file-${theme}.svg`);
  view.iconPath = { light: icon("light"), dark: icon("dark") };
  view.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [bundles] };
  view.webview.html = panelHtml(view.webview, bundles);
}
