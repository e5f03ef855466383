// Runs the host suite in desktop VS Code, which @vscode/test-electron downloads.
import { runTests } from "@vscode/test-electron";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { bundleHostTests } from "./vscode/host-suite";
import { ROOT, runScript } from "./vscode/programs";

runScript(async () => {
  const suite = await bundleHostTests();
  const workspace = mkdtempSync(path.join(tmpdir(), "lsq-desktop-"));
  // The default profile lies in the project and is kept, and its path may be too long for VS Code's socket.
  const profile = mkdtempSync(path.join(tmpdir(), "lsq-"));
  try {
    await runTests({
      extensionDevelopmentPath: ROOT,
      extensionTestsPath: suite.module,
      launchArgs: [workspace, "--disable-extensions", `--user-data-dir=${profile}`],
    });
  } finally {
    for (const folder of [workspace, profile, suite.extension])
      rmSync(folder, { recursive: true, force: true });
  }
});
