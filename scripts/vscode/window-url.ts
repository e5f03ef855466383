import { pathToFileURL } from "node:url";

/** The folder of a further extension, and the module in it that VS Code then runs as a test suite. */
export interface Suite {
  readonly extension: string;
  readonly module: string;
}

/** The address that opens `folder` in the browser VS Code. VS Code expects the paths of URIs, as in `/C:/work`. */
export function windowUrl(origin: string, folder: string, suite?: Suite, windows?: boolean): string {
  const uriPath = (file: string): string => pathToFileURL(file, { windows }).pathname;
  const query = new URLSearchParams({ folder: decodeURIComponent(uriPath(folder)) });
  if (suite) {
    const remote = (file: string): string => `vscode-remote://${new URL(origin).host}${uriPath(file)}`;
    const payload = [
      ["extensionDevelopmentPath", remote(suite.extension)],
      ["extensionTestsPath", remote(suite.module)],
    ];
    query.set("payload", JSON.stringify(payload));
  }
  return `${origin}/?${query}`;
}
