// Runs the tests and ends with their counts. Usage: tsx scripts/test.ts [unit|host|ui [WORD...]]
// Words choose the test files whose names hold them.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { ensureBrowser } from "./vscode/browser";
import { awaitReport, bundleHostTests } from "./vscode/host-suite";
import { ensureCodeServer } from "./vscode/install";
import { launchVsCode } from "./vscode/launch";
import { ROOT, runScript } from "./vscode/programs";
import { packageExtension } from "./vscode/vsix";

interface Counts {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

/** What test/integration/run.ts reports for each test. */
export interface HostOutcome {
  readonly title: string;
  readonly state: keyof Counts;
  readonly milliseconds?: number;
  readonly error?: string;
}

const HOST_SUITE_SECONDS = 400;
const scratch = mkdtempSync(path.join(tmpdir(), "lsq-test-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

function runVitest(config: string, words: readonly string[]): Counts {
  const file = path.join(scratch, `${config}.json`);
  const vitest = path.join(ROOT, "node_modules", "vitest", "vitest.mjs");
  const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${file}`];
  const args = [vitest, "run", "--config", config, ...reporters, ...words];
  const { status } = spawnSync(process.execPath, args, { cwd: ROOT, stdio: "inherit" });
  const report = (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {}) as Record<string, number>;
  const { numPassedTests: passed = 0, numFailedTests: failed = 0, numPendingTests: skipped = 0 } = report;
  // A file that does not load fails the run without failing a test.
  return { passed, failed: status === 0 ? failed : Math.max(failed, 1), skipped };
}

async function prepareVsCode(): Promise<void> {
  ensureCodeServer();
  ensureBrowser();
  if (process.env.LSQ_VSIX) return;
  process.env.LSQ_VSIX = path.join(scratch, "lsq.vsix");
  await packageExtension(process.env.LSQ_VSIX);
}

async function runHostSuite(words: readonly string[]): Promise<Counts> {
  await prepareVsCode();
  const suite = await bundleHostTests(words);
  process.once("exit", () => rmSync(suite.extension, { recursive: true, force: true }));
  const window = await launchVsCode({ suite });
  const outcomes = await awaitReport<HostOutcome[]>(suite, "verdict.json", HOST_SUITE_SECONDS).finally(
    window.close,
  );
  for (const { state, title, milliseconds = 0, error } of outcomes)
    console.log(` ${state.padEnd(7)} ${title} (${milliseconds} ms)${error ? `\n${error}\n` : ""}`);
  const count = (state: keyof Counts): number => outcomes.filter((outcome) => outcome.state === state).length;
  return { passed: count("passed"), failed: count("failed"), skipped: count("skipped") };
}

const STAGES: Record<string, (words: readonly string[]) => Promise<Counts>> = {
  unit: async (words) => runVitest("vitest.config.mts", words),
  host: runHostSuite,
  ui: (words) => prepareVsCode().then(() => runVitest("vitest.ui.config.mts", words)),
};

runScript(async () => {
  const [only, ...words] = process.argv.slice(2);
  if (only && !Object.hasOwn(STAGES, only))
    throw new Error(`Choose one of: ${Object.keys(STAGES).join(", ")}.`);
  const summary: string[] = [];
  for (const name of only ? [only] : Object.keys(STAGES)) {
    const started = performance.now();
    const { passed, failed, skipped } = await STAGES[name](words).catch((error: Error) => {
      console.error(error.message);
      return { passed: 0, failed: 1, skipped: 0 };
    });
    const seconds = Math.round((performance.now() - started) / 1000);
    summary.push(`${name} tests: ${passed} passed, ${failed} failed, ${skipped} skipped (${seconds} s)`);
    if (failed > 0 || passed === 0) process.exitCode = 1;
  }
  console.log(`\n${summary.join("\n")}`);
});
