import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

export const ROOT = path.resolve(__dirname, "../..");

const ON_WINDOWS = process.platform === "win32";

export function findOnPath(name: string): string | undefined {
  const suffixes = ON_WINDOWS ? [".cmd", ".exe"] : [""];
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => suffixes.map((suffix) => path.join(folder, name + suffix)))
    .find((file) => existsSync(file));
}

/** Runs a program to its end, and shows what it printed only if it fails. */
export function run(program: string, args: readonly string[], cwd = ROOT, env = process.env): void {
  // Windows starts a batch file, such as npm or code, only through a shell.
  const shell = ON_WINDOWS && !program.endsWith(".exe");
  const [command, ...rest] = [program, ...args].map((word) =>
    shell && /\s/.test(word) ? `"${word}"` : word,
  );
  const { status, error, stdout, stderr } = spawnSync(command, rest, { cwd, env, shell, encoding: "utf8" });
  if (status !== 0)
    throw new Error(`${[program, ...args].join(" ")} failed.\n${error?.message ?? stdout + stderr}`);
}

/** Returns false, and does nothing, without `apt-get` or without the right to use it. */
export function installDebianPackages(names: readonly string[]): boolean {
  if (process.getuid?.() !== 0 || !findOnPath("apt-get")) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  run("apt-get", ["update"]);
  run("apt-get", ["install", "--yes", "--no-install-recommends", ...names], ROOT, env);
  return true;
}

/** The body of a script: a failure gives its message and exit status 1, with no stack trace. */
export function runScript(main: () => Promise<void>): void {
  main().catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  });
}
