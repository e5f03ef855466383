// Opens a copy of the examples in VS Code with the extension: on the desktop if `code` is on PATH, and
// otherwise in the browser.
import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync } from "node:fs";
import path from "node:path";
import { ROOT, findOnPath, run, runScript } from "./vscode/programs";
import { startServer } from "./vscode/server";
import { packageExtension } from "./vscode/vsix";
import { windowUrl } from "./vscode/window-url";

const HOME = path.join(ROOT, ".cache", "start");
const EXAMPLES = path.join(HOME, "examples");

async function openOnDesktop(code: string): Promise<void> {
  run(process.execPath, ["--import", "tsx", "scripts/build.ts"]);
  run(code, [`--extensionDevelopmentPath=${ROOT}`, EXAMPLES]);
  console.log("The examples are open in VS Code. Choose one and click Solve.");
}

async function openInBrowser(): Promise<void> {
  const vsix = path.join(HOME, "lsq.vsix");
  await packageExtension(vsix);
  const password = randomBytes(12).toString("hex");
  const { origin } = await startServer({ home: HOME, vsix, password });
  console.log(`\nAddress:  ${windowUrl(origin, EXAMPLES)}\nPassword: ${password}\n`);
  console.log("Open the address, choose an example and click Solve. Ctrl+C stops the server.");
}

runScript(async () => {
  mkdirSync(HOME, { recursive: true });
  // A copy, so that trying things leaves the checkout clean. Edits to it last from one start to the next.
  cpSync(path.join(ROOT, "examples"), EXAMPLES, { recursive: true, force: false });
  const code = findOnPath("code");
  await (code ? openOnDesktop(code) : openInBrowser());
});
