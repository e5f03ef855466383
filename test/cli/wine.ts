// `npm run test:platforms` sets these variables, and the command's tests then run the built command under Wine.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export const { LSQ_WINE_NODE: WINE_NODE = "", LSQ_WINE_COMMAND: WINE_COMMAND = "" } = process.env;

/** Runs Node for Windows. Its output goes to files, since it cannot write to a Unix pipe. */
export function runWindowsNode(args: readonly string[], cwd?: string) {
  const folder = mkdtempSync(path.join(tmpdir(), "lsq-wine-"));
  const files = ["out", "error"].map((name) => path.join(folder, name));
  const descriptors = files.map((file) => openSync(file, "w"));
  try {
    const { status } = spawnSync("wine", [WINE_NODE, ...args], { cwd, stdio: ["ignore", ...descriptors] });
    const [out, error] = files.map((file) => readFileSync(file, "utf8"));
    return { status, out, error };
  } finally {
    descriptors.forEach((descriptor) => closeSync(descriptor));
    rmSync(folder, { recursive: true });
  }
}
