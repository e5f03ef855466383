// Packs the package, installs it outside the checkout, and uses it as a user would.
import { execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { version } from "../../package.json";

const [source, project] = ["source", "project"].map((name) =>
  mkdtempSync(path.join(tmpdir(), `lsq-${name}-`)),
);
const installed = path.join(project, "node_modules/lsq");
const cli = path.join(installed, "dist/cli.js");
const run = (command, cwd = project) => execSync(command, { cwd, encoding: "utf8", stdio: "pipe" });
const put = (name, text) => writeFileSync(path.join(project, name), text);

beforeAll(() => {
  for (const name of [".npmignore", "LICENSE", "examples", "media"])
    cpSync(name, path.join(source, name), { recursive: true });
  // The build goes to a folder of its own, since other tests may be using dist/.
  writeFileSync(
    path.join(source, "package.json"),
    JSON.stringify({ ...JSON.parse(readFileSync("package.json", "utf8")), scripts: {} }),
  );
  run(`npm run prepare -- --out "${path.join(source, "dist")}"`, ".");
  run("npm pack", source);
  put("package.json", "{}");
  run(`npm install --offline --no-audit --no-fund "${path.join(source, `lsq-${version}.tgz`)}"`);
  put(
    "long.lsq",
    "param x[1..40] = 1\nequation x[i]^2 = i for i in 1..40\nsolve gauss-newton with damping = 0.02, max_iterations = 500",
  );
}, 120_000);
afterAll(() => [source, project].forEach((folder) => rmSync(folder, { recursive: true })));

it("holds the command, which finds the libraries that it loads late", () => {
  expect(
    readdirSync(installed)
      .filter((name) => name !== "README.md")
      .sort(),
  ).toEqual(["LICENSE", "dist", "examples", "package.json"]);
  const lsq = path.join(project, "node_modules/.bin/lsq");
  expect(run(`"${lsq}" --version`)).toBe(`${version}\n`);
  const workbook = path.resolve("test/data/fixtures/openpyxl.xlsx");
  put("mean.lsq", "param mean\nfit y = mean");
  expect(run(`"${lsq}" solve mean.lsq --data "${workbook}" --export report.html`)).toMatch(
    /mean +2\.00 +0\.50/,
  );
  expect(readFileSync(path.join(project, "report.html"), "utf8")).toContain("<svg");
});

it("solves a batch on threads as it solves each input alone, in order", () => {
  put("batch.lsq", "param a, w\nfit y = a*sin(w*x)");
  const files = Array.from({ length: 12 }, (_, k) => `wave-${k + 10}.csv`);
  files.forEach((file, k) => {
    const rows = Array.from(
      { length: 300 },
      (_, x) => `${x},${Math.sin(((k + 1) * x) / 9) + Math.cos(x * x) / 9}`,
    );
    put(file, k === 9 ? "" : `x,y\n${rows.join("\n")}`);
  });
  const solved = (...data) =>
    JSON.parse(
      spawnSync(process.execPath, [cli, "solve", "batch.lsq", "--json", "--data", ...data], {
        cwd: project,
        encoding: "utf8",
      }).stdout,
    );
  const { runs, diagnostics } = solved(...files);
  expect(runs.map(({ data }) => data)).toEqual(files.toSpliced(9, 1));
  expect(diagnostics.filter(({ severity }) => severity === "error")).toHaveLength(1);
  expect(runs.at(-1).parameters).toEqual(solved(files.at(-1)).runs[0].parameters);
});

it("prints a large document whole, and minds no reader that leaves early", async () => {
  const whole = spawnSync(process.execPath, [cli, "solve", "long.lsq", "--json"], {
    cwd: project,
    encoding: "utf8",
  });
  expect(whole.stdout.length).toBeGreaterThan(300_000);
  expect(JSON.parse(whole.stdout).runs[0].history).toHaveLength(501);
  const child = spawn(process.execPath, [cli, "solve", "long.lsq", "--json"], { cwd: project });
  child.stdout.once("data", () => child.stdout.destroy());
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect([errors, status]).toEqual([[], whole.status]);
});

it("runs the manual's script as an ES module and as CommonJS, and its types hold", () => {
  const script = /```js\n([^]*?)```/.exec(readFileSync("docs/command.md", "utf8"))![1];
  put("script.mjs", script);
  put(
    "script.cjs",
    `const { solve } = require("lsq");\n(async () => {${script.replace(/^import.*/, "")}})();`,
  );
  expect(run("node script.mjs")).toMatch(/^a 10\.0\d+ [^]*k 0\.50\d+/);
  expect(run("node script.cjs")).toBe(run("node script.mjs"));
  put(
    "script.mts",
    `${script}\n// @ts-expect-error A status is no number.\nconst wrong: number = run.status;`,
  );
  run(
    `node "${path.resolve("node_modules/typescript/bin/tsc")}" --noEmit --strict --module nodenext --target es2022 script.mts`,
  );
});
