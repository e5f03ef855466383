// What only Windows does: drive letters, backslashes, names that ignore case, and a console with a code page.
import { buildSync } from "esbuild";
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { ENDLESS } from "../integration/problems";
import { WINE_COMMAND, WINE_NODE, runWindowsNode } from "./wine";

const ROWS = "y\n1\n3\n";

describe.runIf(WINE_NODE)("on Windows", () => {
  let folder: string;
  const at = (name: string) => path.join(folder, name);
  const lsq = (...args: string[]) => runWindowsNode([WINE_COMMAND, ...args], folder);

  beforeEach(() => {
    folder = mkdtempSync(path.join(tmpdir(), "lsq-windows-"));
    mkdirSync(at("runs"));
    writeFileSync(at("runs/keep.csv"), ROWS);
    writeFileSync(at("mean.lsq"), "param m\nfit y = m");
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it.each(["runs\\Keep.csv", "RUNS/KEEP.CSV", "runs\\..\\runs\\keep.CSV"])(
    "an export to %s does not replace runs\\keep.csv",
    (target) => {
      expect(
        lsq("solve", "mean.lsq", "--data", "runs\\keep.csv", "--export", `residuals=${target}`),
      ).toMatchObject({
        status: 2,
        error: expect.stringContaining("it is an input"),
      });
      expect(readdirSync(at("runs"))).toEqual(["keep.csv"]);
      expect(readFileSync(at("runs/keep.csv"), "utf8")).toBe(ROWS);
    },
  );

  it("two new names that differ only in case are one file", () => {
    const exports = ["--export", "parameters=runs\\é.csv", "--export", "residuals=Runs\\É.csv"];
    expect(lsq("solve", "mean.lsq", "--data", "runs\\keep.csv", ...exports)).toMatchObject({
      status: 2,
      error: expect.stringContaining("the same file as"),
    });
    expect(readdirSync(at("runs"))).toEqual(["keep.csv"]);
  });

  it("wildcards match with backslashes, with a drive letter, and in any case", () => {
    writeFileSync(at("runs/SECOND.CSV"), "y\n4\n6\n");
    for (const pattern of ["runs\\*.csv", `Z:${at("runs").replaceAll("/", "\\")}\\*.csv`]) {
      const { runs } = JSON.parse(lsq("solve", "*.lsq", "--data", pattern, "--json").out);
      expect(runs.map(({ data, parameters }) => [data, parameters[0].value])).toEqual([
        [pattern.replace("*.csv", "SECOND.CSV"), expect.closeTo(5, 10)],
        [pattern.replace("*", "keep"), expect.closeTo(2, 10)],
      ]);
    }
  });

  it("a path on a mapped drive keeps its drive letter when links are resolved", () => {
    // The folder gets two letters, as a mapped share has a letter and a UNC path. Windows' own function gives only one.
    const drives = ["m:", "n:"].map((name) => path.join(process.env.WINEPREFIX!, "dosdevices", name));
    const contents = `import { resolveLinks } from "./src/node/files";
      Promise.all(process.argv.slice(2).map(resolveLinks)).then((paths) => console.log(JSON.stringify(paths)));`;
    buildSync({
      stdin: { contents, resolveDir: "." },
      bundle: true,
      platform: "node",
      outfile: at("resolve.js"),
    });
    try {
      for (const drive of drives) symlinkSync(at("runs"), drive);
      const paths = ["M:\\keep.csv", "N:\\keep.csv"];
      expect(JSON.parse(runWindowsNode([at("resolve.js"), ...paths]).out)).toEqual(paths);
    } finally {
      for (const drive of drives) rmSync(drive, { force: true });
    }
  });

  it("the progress line shows an accented name, and Ctrl-C stops at the best point", async () => {
    writeFileSync(at("café-µ.lsq"), ENDLESS);
    const command = `stty cols 200 rows 50; exec wine '${WINE_NODE}' '${WINE_COMMAND}' solve café-µ.lsq`;
    const env = { ...process.env, TERM: "xterm" };
    const terminal = spawn("script", ["-qec", command, "/dev/null"], { cwd: folder, env });
    const closed = once(terminal, "close");
    let [screen, interrupted] = ["", false];
    for await (const text of terminal.stdout.setEncoding("utf8")) {
      screen += text;
      if (interrupted || !screen.includes(".lsq)")) continue;
      interrupted = true;
      terminal.stdin.write("\x03");
    }
    expect(screen).toContain("(café-µ.lsq)");
    expect(screen).toContain("Stopped");
    expect((await closed)[0]).toBe(130);
  });
});
