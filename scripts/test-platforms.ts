// Runs the tests on the platforms that `npm test` leaves out. Usage: tsx scripts/test-platforms.ts [wine|node24|vscode]
import { spawnSync } from "node:child_process";
import path from "node:path";
import { ensureNode24, ensureWindowsNode } from "./platforms/node";
import { ensureWine } from "./platforms/wine";
import { ROOT, run, runScript } from "./vscode/programs";

/** Returns whether the tests passed. Any `node` or `npm` that they start uses the same Node. */
function runTests(node: string, args: readonly string[], variables: NodeJS.ProcessEnv = {}): boolean {
  const env = { ...process.env, ...variables, PATH: path.dirname(node) + path.delimiter + process.env.PATH };
  const script = ["--import", "tsx", "scripts/test.ts", ...args];
  return spawnSync(node, script, { cwd: ROOT, env, stdio: "inherit" }).status === 0;
}

function testUnderWine(): boolean {
  const dist = path.join(ROOT, ".cache", "wine-dist");
  run(process.execPath, ["--import", "tsx", "scripts/build.ts", "--out", dist, "cli"]);
  return runTests(process.execPath, ["unit", "test/cli/command", "test/cli/windows"], {
    ...ensureWine(),
    LSQ_WINE_NODE: ensureWindowsNode(),
    LSQ_WINE_COMMAND: path.join(dist, "cli.js"),
  });
}

const PLATFORMS: Record<string, () => boolean> = {
  wine: testUnderWine,
  node24: () => runTests(ensureNode24(), ["unit", "test/cli/", "test/node/", "test/api/"]),
  vscode: () => runTests(ensureNode24(), ["ui"], { LSQ_VSCODE: "current" }),
};

runScript(async () => {
  if (process.platform !== "linux") throw new Error("These tests need Linux. On this system, run npm test.");
  const [only] = process.argv.slice(2);
  if (only && !Object.hasOwn(PLATFORMS, only))
    throw new Error(`Choose one of: ${Object.keys(PLATFORMS).join(", ")}.`);
  const results = (only ? [only] : Object.keys(PLATFORMS)).map((name) => ({
    name,
    passed: PLATFORMS[name](),
  }));
  console.log(
    `\n${results.map(({ name, passed }) => `${name}: ${passed ? "passed" : "FAILED"}`).join("\n")}`,
  );
  if (results.some(({ passed }) => !passed)) process.exitCode = 1;
});
