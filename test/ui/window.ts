import { mkdirSync } from "node:fs";
import path from "node:path";
import { afterAll, afterEach, beforeAll } from "vitest";
import { type LaunchOptions, launchVsCode } from "../../scripts/vscode/launch";
import { ROOT } from "../../scripts/vscode/programs";
import type { Workbench } from "../../scripts/vscode/workbench";

/** One VS Code for all the tests of a file. A test that fails leaves a screenshot in .cache/failures. */
export function useVsCode(options: LaunchOptions = {}) {
  let workbench: Workbench;
  beforeAll(async () => {
    workbench = await launchVsCode(options);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") {
      const folder = path.join(ROOT, ".cache", "failures");
      mkdirSync(folder, { recursive: true });
      await workbench.page.screenshot({ path: path.join(folder, `${task.name.replace(/\W+/g, "-")}.png`) });
    }
    await workbench.closeEditors();
  });
  afterAll(() => workbench?.close());
  return () => workbench;
}
