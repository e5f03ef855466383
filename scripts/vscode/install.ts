// code-server is VS Code for the browser, with a real Node extension host. Unlike the desktop program it comes
// from the npm registry, so it can be had wherever `npm install` works.
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ROOT, run } from "./programs";

/** The oldest VS Code that the manifest allows, or with LSQ_VSCODE=current a recent one, which needs Node 24. */
const IS_CURRENT = process.env.LSQ_VSCODE === "current";
const VERSION = IS_CURRENT ? "4.139.1" : "4.100.3";
const CACHE = path.join(ROOT, ".cache", IS_CURRENT ? "code-server-current" : "code-server");
const PACKAGE = path.join(CACHE, "node_modules", "code-server");
const FINISHED = path.join(CACHE, `installed-${VERSION}`);

const EXTENSIONS_THAT_USE_THE_NETWORK = [
  "git",
  "github",
  "github-authentication",
  "microsoft-authentication",
  ...(IS_CURRENT
    ? ["copilot", "tunnel-forwarding", "ms-vscode.js-debug", "ms-vscode.js-debug-companion"]
    : []),
];
/** These start by themselves, and most then fail for want of ripgrep. */
const UNNEEDED_EXTENSIONS = [
  "debug-auto-launch",
  "emmet",
  "grunt",
  "gulp",
  "jake",
  "merge-conflict",
  "npm",
  "typescript-language-features",
];

/** Returns the path of the server's entry script, installing it first if need be. */
export function ensureCodeServer(): string {
  if (!existsSync(FINISHED)) install();
  return path.join(PACKAGE, "out", "node", "entry.js");
}

function install(): void {
  console.log(`Installing code-server ${VERSION} in ${path.relative(ROOT, CACHE)} (once, about a minute)…`);
  rmSync(CACHE, { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  // This argon2 ships its binaries, so nothing is compiled.
  const manifest = {
    private: true,
    dependencies: { "code-server": VERSION },
    overrides: { argon2: "0.44.0" },
  };
  writeFileSync(path.join(CACHE, "package.json"), JSON.stringify(manifest));

  const vscode = path.join(PACKAGE, "lib", "vscode");
  const extensions = path.join(vscode, "extensions");
  for (const folder of [CACHE, vscode, extensions])
    run(
      "npm",
      ["install", "--prefix", folder, "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"],
      folder,
    );
  symlinkSync(path.join(vscode, "node_modules"), path.join(vscode, "node_modules.asar"), "junction");
  for (const name of [...EXTENSIONS_THAT_USE_THE_NETWORK, ...UNNEEDED_EXTENSIONS])
    rmSync(path.join(extensions, name), { recursive: true });
  writeFileSync(FINISHED, "");
}
