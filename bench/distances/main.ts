// A fit with errors in x and y on 100,000 rows, against the plain fit of the same rows and against scipy.odr.
// Usage: npm run bench:distances. Times are processor times on one thread, the least of several runs.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { diskFiles } from "../../src/node/files";
import { normalDeviate, seededRandom } from "../../src/numerics/random";

const ROWS = 100_000;
const REPEATS = 5;
const ERROR = 0.1;

interface Case {
  readonly name: string;
  readonly starts: Readonly<Record<string, number>>;
  readonly formula: string;
  /** The true point for a number between 0 and 1. */
  point(u: number): [number, number];
}

const CASES: readonly Case[] = [
  { name: "line", starts: { a: 0.5, b: 1.5 }, formula: "y = a + b*x", point: (u) => [10 * u, 1 + 20 * u] },
  {
    name: "sigmoid",
    starts: { a: 8, m: 5, w: 1 },
    formula: "y = a/(1 + exp((m - x)/w))",
    point: (u) => [12 * u, 10 / (1 + Math.exp((6 - 12 * u) / 0.8))],
  },
  {
    name: "circle",
    starts: { a: 2, b: -1, r: 4 },
    formula: "(x - a)^2 + (y - b)^2 = r^2",
    point: (u) => [3 + 5 * Math.cos(6.2 * u), -2 + 5 * Math.sin(6.2 * u)],
  },
];

/** The time leaves out reading the table. */
async function timed(text: string): Promise<{ seconds: number; rss: number }> {
  let [seconds, rss] = [Infinity, NaN];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const problem = await loadProblem({ file: "bench.lsq", text }, diskFiles("."));
    const before = process.cpuUsage();
    const [run] = (await solveProblem(problem)).runs;
    const { user, system } = process.cpuUsage(before);
    seconds = Math.min(seconds, (user + system) / 1e6);
    rss = run.status === "converged" ? (run.rss ?? NaN) : NaN;
  }
  return { seconds, rss };
}

async function main(): Promise<void> {
  console.log(
    "| Problem | Method | Plain | With errors | Ratio | scipy.odr | Its sum of squares, over ours |",
  );
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const { name, starts, formula, point } of CASES) {
    const random = seededRandom(18);
    const rows = Array.from({ length: ROWS }, () =>
      point(random())
        .map((value) => value + ERROR * normalDeviate(random))
        .join(" "),
    ).join("\n");
    const script = path.join(__dirname, "scipy_odr.py");
    const rival = spawnSync("python3", [script, name, String(ERROR), ...Object.values(starts).map(String)], {
      input: rows,
      encoding: "utf8",
    });
    const [rivalSeconds, rivalRss] = rival.status === 0 ? rival.stdout.split(" ").map(Number) : [NaN, NaN];
    for (const method of ["lm", "auto"]) {
      const parameters = Object.entries(starts).map(([parameter, start]) =>
        method === "lm" ? `${parameter} = ${start}` : parameter,
      );
      const text = (clause: string): string =>
        `data\nx y\n${rows}\nend\nparam ${parameters.join(", ")}\nfit ${formula} ${clause}\nsolve ${method}`;
      const [plain, own] = [await timed(text("")), await timed(text(`errors x ± ${ERROR}, y ± ${ERROR}`))];
      const [plainTime, ownTime, rivalTime] = [plain.seconds, own.seconds, rivalSeconds].map(
        (seconds) => `${Math.round(1000 * seconds)} ms`,
      );
      const cells = [
        name,
        method,
        plainTime,
        ownTime,
        (own.seconds / plain.seconds).toFixed(1),
        rivalTime,
        (rivalRss / own.rss).toFixed(9),
      ];
      console.log(`| ${cells.join(" | ")} |`);
    }
  }
}

void main();
