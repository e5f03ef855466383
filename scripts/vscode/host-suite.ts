import { build } from "esbuild";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "./programs";
import type { Suite } from "./window-url";

export type { Suite };

/**
 * Bundles modules for VS Code's extension host, into a new folder that is an empty extension. The first module
 * exports `run`. The folder lies in the project, so that the packages that they import are found.
 */
export async function bundleSuite(modules: readonly string[]): Promise<Suite> {
  mkdirSync(path.join(ROOT, ".cache"), { recursive: true });
  const extension = mkdtempSync(path.join(ROOT, ".cache", "suite-"));
  const manifest = {
    name: "suite",
    publisher: "lsq",
    version: "0.0.0",
    engines: { vscode: "*" },
    main: "./main.js",
  };
  writeFileSync(path.join(extension, "package.json"), JSON.stringify(manifest));
  writeFileSync(path.join(extension, "main.js"), "");
  await build({
    entryPoints: [...modules],
    entryNames: "[name]",
    outdir: extension,
    bundle: true,
    platform: "node",
    packages: "external",
    logLevel: "warning",
  });
  return { extension, module: path.join(extension, `${path.parse(modules[0]).name}.js`) };
}

/** The files of test/integration whose names hold one of these words, or all of them. */
export function bundleHostTests(words: readonly string[] = []): Promise<Suite> {
  const folder = path.join(ROOT, "test", "integration");
  const tests = readdirSync(folder).filter(
    (name) => name.endsWith(".test.ts") && (words.length === 0 || words.some((word) => name.includes(word))),
  );
  return bundleSuite(["run.ts", ...tests].map((name) => path.join(folder, name)));
}

/** Code in the extension host reports through a file in its own folder. No file in time is a failure. */
export async function awaitReport<Report>(suite: Suite, name: string, seconds: number): Promise<Report> {
  const file = path.join(suite.extension, name);
  const deadline = Date.now() + 1000 * seconds;
  while (!existsSync(file)) {
    if (Date.now() > deadline) throw new Error(`The extension host wrote no ${name} in ${seconds} s.`);
    await sleep(100);
  }
  return JSON.parse(readFileSync(file, "utf8")) as Report;
}
