// The problems of the benchmark, each as a .lsq file for us and as a file of doubles for the rivals.
import { appendFileSync, existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { loadProblem } from "../../src/engine/load";
import { type Model, startOf } from "../../src/model/model";
import { diskFiles } from "../../src/node/files";
import { normalDeviate, seededRandom } from "../../src/numerics/random";

export interface Case {
  /** The name under which every rival knows the formula. */
  readonly model: string;
  /** The problem without a `solve` line, and the path against which its data is found. */
  readonly text: string;
  readonly file: string;
  /** The numbers of rows, columns and parameters, then the start, then each column. */
  readonly doubles: string;
}

export interface NistCase extends Case {
  readonly built: Model;
  readonly certified: readonly number[];
}

const NIST_CASES = path.resolve("../shared/cases/nist");
const LINES_AT_ONCE = 100_000;

export function writeDoubles(file: string, start: ArrayLike<number>, columns: readonly Float64Array[]): void {
  const parts = [[columns[0].length, columns.length, start.length], start, ...columns];
  writeFileSync(file, Buffer.concat(parts.map((values) => Buffer.from(new Float64Array(values).buffer))));
}

interface Curve {
  readonly model: string;
  readonly statements: string;
  readonly start: readonly number[];
  readonly range: readonly [number, number];
  readonly noise: number;
  at(x: number): number;
}

/** The numbers have six decimals, so that the CSV and the doubles hold the very same ones. */
function sampled(folder: string, rows: number, { model, statements, start, range, noise, at }: Curve): Case {
  const random = seededRandom(rows);
  const rounded = (value: number): number => Math.round(value * 1e6) / 1e6;
  const x = new Float64Array(rows).map((_, i) =>
    rounded(range[0] + ((range[1] - range[0]) * i) / (rows - 1)),
  );
  const y = x.map((place) => rounded(at(place) + noise * normalDeviate(random)));
  const [table, doubles, file] = ["csv", "f64", "lsq"].map((type) =>
    path.join(folder, `${model}-${rows}.${type}`),
  );
  writeFileSync(table, "x,y\n");
  for (let first = 0; first < rows; first += LINES_AT_ONCE) {
    const places = x.subarray(first, first + LINES_AT_ONCE);
    appendFileSync(table, Array.from(places, (place, i) => `${place},${y[first + i]}\n`).join(""));
  }
  writeDoubles(doubles, start, [x, y]);
  return { model, file, doubles, text: `data "${path.basename(table)}"\n${statements}\n` };
}

/** A decay with two Gaussian peaks: 8 parameters. */
export function peaksCase(folder: string, rows: number): Case {
  const start = [97, 0.009, 100, 65, 20, 70, 178, 16.5];
  const parameters = [..."akbpvcqw"].map((name, k) => `${name} = ${start[k]}`).join(", ");
  return sampled(folder, rows, {
    model: "peaks",
    statements: `param ${parameters}\nfit y = a*exp(-k*x) + b*exp(-((x-p)/v)^2) + c*exp(-((x-q)/w)^2)`,
    start,
    range: [1, 250],
    noise: 2.5,
    at: (x) =>
      100 * Math.exp(-0.0105 * x) +
      100 * Math.exp(-(((x - 67.5) / 23) ** 2)) +
      72 * Math.exp(-(((x - 179) / 18.4) ** 2)),
  });
}

/** 100 Lorentzian lines on 3,000 rows. Their tails reach every row, so no entry of the Jacobian is zero. */
export function wideCase(folder: string): Case {
  const random = seededRandom(1);
  const lines = Array.from({ length: 100 }, (_, j) => [
    1 + random(),
    j + 0.4 + 0.2 * random(),
    0.2 + 0.1 * random(),
  ]);
  const starts = [lines.map(() => 1.5), lines.map((_, j) => j + 0.5), lines.map(() => 0.25)];
  const parameters = [..."acw"]
    .map((name, k) => `param ${name}[1..100] = [${starts[k].join(", ")}]`)
    .join("\n");
  return sampled(folder, 3000, {
    model: "wide",
    statements: `${parameters}\nfit y = sum(a[j]/(1 + ((x - c[j])/w[j])^2) for j in 1..100)`,
    start: starts.flat(),
    range: [0, 100],
    noise: 0.01,
    at: (x) => lines.reduce((sum, [a, c, w]) => sum + a / (1 + ((x - c) / w) ** 2), 0),
  });
}

/** Separate Lorentzian peaks on a constant, with the true values as starts or with none. */
export function spectrumCase(folder: string, peaks: number, hasStarts: boolean): Case {
  const random = seededRandom(peaks);
  const lines = Array.from({ length: peaks }, (_, j) => [
    30 + 70 * random(),
    j + 0.3 + 0.4 * random(),
    0.04 + 0.06 * random(),
  ]);
  const truth = [0, 1, 2].map((k) => lines.map((line) => line[k]));
  const parameters = [..."hcw"].map(
    (name, k) => `${name}[1..${peaks}]${hasStarts ? ` = [${truth[k].join(", ")}]` : ""}`,
  );
  return sampled(folder, 1000 + 50 * peaks, {
    model: "spectrum",
    statements: `param ${parameters.join(", ")}, b\nfit y = b + sum(h[j]/(1 + ((x - c[j])/w[j])^2) for j in 1..${peaks})`,
    start: [...truth.flat(), 20],
    range: [0, peaks],
    noise: 2,
    at: (x) => lines.reduce((sum, [h, c, w]) => sum + h / (1 + ((x - c) / w) ** 2), 20),
  });
}

/** NIST's 27 problems from both of their starts; none where the folder is absent. */
export async function nistCases(folder: string): Promise<NistCase[]> {
  const cases: NistCase[] = [];
  for (const start of existsSync(NIST_CASES) ? ["start-1", "start-2"] : []) {
    for (const name of readdirSync(path.join(NIST_CASES, start))) {
      const file = path.join(NIST_CASES, start, name);
      const text = readFileSync(file, "utf8");
      const built = (await loadProblem({ file, text }, diskFiles(path.dirname(file)))).built?.model;
      if (!built) throw new Error(`${file} has errors.`);
      const model = path.basename(name, ".lsq");
      const doubles = path.join(folder, `${model}-${start}.f64`);
      writeDoubles(doubles, startOf(built), [...built.blocks[0].columns.values()]);
      const certified = [...text.matchAll(/^#\? b\d+ = (\S+)/gm)].map(([, value]) => Number(value));
      cases.push({ model, text, file, doubles, built, certified });
    }
  }
  return cases;
}
