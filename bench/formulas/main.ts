// Usage: npm run bench:formulas -- [speed] [search] [--seed N] [--count N] [--family NAME]
// It runs as a bundle, as the product does: tsx names every closure, which slows the hot loops.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { solveProblem } from "../../src/engine/solve";
import { buildModel } from "../../src/model/build/build-model";
import { seededRandom } from "../../src/numerics/random";
import { median } from "../../src/numerics/vector";
import type { Run } from "../../src/result/result";
import { pythonWithScipy, skipped } from "../speed/solvers";
import { FAMILIES, load, simulate } from "./problems";

const { values, positionals } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "5" },
    family: { type: "string" },
  },
  allowPositionals: true,
});

const REPEATS = 100;
/** Each start is this factor above or below the true value, in turn. */
const START_FACTOR = 1.1;

/** Seconds of CPU time, without reading the table, which SciPy is spared too. Compiling and the statistics count. */
async function timed(text: string): Promise<{ run: Run; seconds: number; isWarned: boolean }> {
  const problem = await load(text);
  const before = process.cpuUsage();
  const { runs, diagnostics } = await solveProblem({
    ...problem,
    built: buildModel(problem.resolution, problem.loaded),
  });
  const { user, system } = process.cpuUsage(before);
  return {
    run: runs[0],
    seconds: (user + system) / 1e6,
    isWarned: diagnostics.some(({ severity }) => severity !== "info"),
  };
}

async function reportSpeed(): Promise<void> {
  const python = pythonWithScipy();
  if (!python) return skipped("SciPy", "python3-scipy");
  for (const name of ["cylinder", "diode"]) {
    const family = { ...FAMILIES[name], formula: FAMILIES[name].formula.replace("-inf..inf", "-5..5") };
    const { x, y, truth, text } = await simulate(family, seededRandom(Number(values.seed)), false);
    const starts = Object.entries(truth).map(
      ([key, value], k) => [key, value * START_FACTOR ** (k % 2 ? 1 : -1)] as const,
    );
    const file = `${text(Object.fromEntries(starts))}solve lm\n`;
    const sigma = file
      .split("\n")
      .slice(2, 2 + x.length)
      .map((row) => Number(row.split(" ")[3]));
    const trials = [];
    for (let k = 0; k < REPEATS; k++) trials.push(await timed(file));
    const ours = median(Float64Array.from(trials, ({ seconds }) => seconds));
    const input = JSON.stringify({ name, x, y, sigma, start: starts.map(([, value]) => value) });
    const output = execFileSync(python, ["bench/formulas/scipy_fit.py"], { input, encoding: "utf8" });
    const theirs = JSON.parse(output) as { seconds: number; rss: number };
    const ms = (seconds: number): string => `${(1000 * seconds).toFixed(1)} ms`;
    console.log(
      `${name}: LSQ ${ms(ours)} (first run ${ms(trials[0].seconds)}), SciPy ${ms(theirs.seconds)}, ` +
        `ratio ${(theirs.seconds / ours).toFixed(1)}; rss ${trials[0].run.rss} and ${theirs.rss}`,
    );
  }
}

/** A search succeeds if it fits as well as `lm` does from the true values. */
async function reportSearch(): Promise<void> {
  for (const [name, family] of Object.entries(FAMILIES)) {
    if (values.family && !values.family.includes(name)) continue;
    const random = seededRandom(Number(values.seed));
    const seconds: number[] = [];
    let [reached, silent] = [0, 0];
    for (let k = 0; k < Number(values.count); k++) {
      const { truth, text } = await simulate(family, random);
      const [reference, found] = [await timed(`${text(truth)}solve lm`), await timed(text())];
      seconds.push(found.seconds);
      if ((found.run.rss ?? Infinity) <= (reference.run.rss ?? 0) * (1 + 1e-6)) reached++;
      else if (!found.isWarned) silent++;
    }
    const times = `median ${median(Float64Array.from(seconds)).toFixed(2)} s, most ${Math.max(...seconds).toFixed(2)} s`;
    console.log(
      `${name}: ${reached} of ${seconds.length} with no start, ${silent} missed with no warning; ${times}`,
    );
  }
}

async function main(): Promise<void> {
  for (const [name, part] of Object.entries({ speed: reportSpeed, search: reportSearch }))
    if (positionals.length === 0 || positionals.includes(name)) await part();
}

void main();
