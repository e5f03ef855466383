// Seeded problems with differential equations, in random units, and how the search fares on them.
import { loadProblem } from "../../src/engine/load";
import { solveProblem } from "../../src/engine/solve";
import { Compiler } from "../../src/kernel/compiler";
import { diskFiles } from "../../src/node/files";
import { logUniform, normalDeviate, seededRandom } from "../../src/numerics/random";
import { indices, maxNorm } from "../../src/numerics/vector";
import type { SolveResult } from "../../src/result/result";
import { FAMILIES } from "./mechanisms";

const UNITS = { least: 1e-9, most: 1e6 };
/** The standard deviation of the noise, against the largest value of what is observed. */
const NOISE = { least: 0.003, most: 0.03 };
const USUAL_ROWS = 20;
/** A minimum is reached if the sum of squares is within this fraction of that which `lm` finds from the true values. */
const SAME_RSS = 1e-6;

export interface Generated {
  readonly family: string;
  /** With no starts, and with the true values as starts for `lm`. */
  readonly text: string;
  readonly fromTruth: string;
}

const load = (text: string): ReturnType<typeof loadProblem> =>
  loadProblem({ file: "generated.lsq", text }, diskFiles("."));

export async function generate(index: number, seed: number): Promise<Generated> {
  const random = seededRandom(seed, index);
  const [family, make] = Object.entries(FAMILIES)[index % Object.keys(FAMILIES).length];
  const { parameters, lines, observed, doses = [1], rows = USUAL_ROWS, firstTime } = make(random);
  const [T, U] = [0, 1].map(() => Number(logUniform(random(), UNITS.least, UNITS.most).toPrecision(3)));
  const truth = Object.values(parameters).map(([value, time, amount]) => value * T ** time * U ** amount);
  const times = indices(rows).map(
    (k) => T * (firstTime ? firstTime ** (1 - k / (rows - 1)) : (k + 1) / rows),
  );
  const design = doses.flatMap((dose) => times.map((time) => [dose * U, time]));
  const write = (columns: readonly Float64Array[], sigmas: readonly number[], hasStarts: boolean): string =>
    [
      "data",
      ["dose", "time", ...observed.map((_, k) => `y${k}_obs`)].join("\t"),
      ...design.map((cells, row) =>
        [...cells, ...columns.map((values) => values[row])].map((cell) => cell.toExponential(6)).join("\t"),
      ),
      "end",
      `let T = ${T}\nlet U = ${U}`,
      `param (${Object.keys(parameters)
        .map((name, k) => (hasStarts ? `${name} = ${truth[k]}` : name))
        .join(", ")}) in [0, inf]`,
      ...lines,
      ...observed.map(
        (right, k) => `fit y${k}_obs = ${right}${observed.length > 1 ? ` sigma ${sigmas[k]}` : ""}`,
      ),
      hasStarts ? "solve lm\n" : "",
    ].join("\n");
  const blank = await load(
    write(
      observed.map(() => new Float64Array(design.length)),
      observed.map(() => 1),
      true,
    ),
  );
  const model = blank.built?.model;
  if (!model) throw new Error(`${family}: ${blank.diagnostics[0].message}`);
  const exact = model.blocks.map((block) =>
    new Compiler(model.graph, truth.length, 0).evaluate(block.right, block, Float64Array.from(truth)),
  );
  const noise = logUniform(random(), NOISE.least, NOISE.most);
  const sigmas = exact.map((values) => noise * maxNorm(values));
  const columns = exact.map((values, k) => values.map((value) => value + sigmas[k] * normalDeviate(random)));
  return { family, text: write(columns, sigmas, false), fromTruth: write(columns, sigmas, true) };
}

export interface Trial {
  readonly index: number;
  readonly family: string;
  readonly reached: boolean;
  readonly warned: boolean;
  /** CPU time of the run with no starts. */
  readonly seconds: number;
}

export async function timed(
  work: () => Promise<SolveResult>,
): Promise<{ result: SolveResult; seconds: number }> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

export async function trial(index: number, seed: number): Promise<Trial> {
  const { family, text, fromTruth } = await generate(index, seed);
  const reference = (await solveProblem(await load(fromTruth))).runs[0].rss ?? Infinity;
  const { result, seconds } = await timed(async () => solveProblem(await load(text)));
  const reached = (result.runs[0].rss ?? Infinity) <= reference * (1 + SAME_RSS);
  return {
    index,
    family,
    reached,
    warned: result.diagnostics.some(({ severity }) => severity !== "info"),
    seconds,
  };
}
