import { spawnSync } from "node:child_process";
import path from "node:path";
import { ROOT, findOnPath, installDebianPackages } from "../vscode/programs";

const WINE_ENVIRONMENT = {
  WINEPREFIX: path.join(ROOT, ".cache", "wine"),
  WINEDEBUG: "-all",
  // Wine would otherwise offer to download .NET and a browser engine.
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  LANG: "C.UTF-8",
};

/** Wine's background processes inherit any pipe and keep it open, so the output is not captured. */
function runWine(program: string, args: readonly string[]): void {
  const env = { ...process.env, ...WINE_ENVIRONMENT };
  const { status, error } = spawnSync(program, args, { env, stdio: "ignore" });
  if (status !== 0) throw new Error(`${[program, ...args].join(" ")} failed: ${error?.message ?? status}.`);
}

/** Prepares a Windows 10 in .cache, and returns the environment variables that select it. */
export function ensureWine(): NodeJS.ProcessEnv {
  if (!findOnPath("wine") && !installDebianPackages(["wine", "wine64"]))
    throw new Error("Wine is not on PATH. Install it, for example with: sudo apt-get install wine wine64");
  runWine("wine", ["wineboot", "--init"]);
  runWine("wine", ["winecfg", "-v", "win10"]);
  return WINE_ENVIRONMENT;
}
