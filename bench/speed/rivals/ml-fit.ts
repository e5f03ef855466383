// Usage: ml-fit.js SETTING REPEATS MODEL FILE [MODEL FILE ...]; prints a line of JSON for each problem.
// The library has no test of convergence, only a target for the sum of squares. So untimed runs find how many steps
// bring it within a millionth of the least that it can reach, and the timed runs take just so many.
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

interface Formula {
  residual(p: number[], c: number[]): number;
  slopes(p: number[], c: number[]): number[];
}

const peaks: Formula = {
  residual: (p, [x, y]) =>
    p[0] * Math.exp(-p[1] * x) +
    p[2] * Math.exp(-(((x - p[3]) / p[4]) ** 2)) +
    p[5] * Math.exp(-(((x - p[6]) / p[7]) ** 2)) -
    y,
  slopes(p, [x]) {
    const decay = Math.exp(-p[1] * x);
    const slopes = [decay, -p[0] * x * decay];
    for (let k = 2; k < 8; k += 3) {
      const u = (x - p[k + 1]) / p[k + 2];
      const bell = Math.exp(-u * u);
      const byCentre = (2 * p[k] * bell * u) / p[k + 2];
      slopes.push(bell, byCentre, byCentre * u);
    }
    return slopes;
  },
};

const wide: Formula = {
  residual(p, [x, y]) {
    let sum = 0;
    for (let j = 0; j < 100; j++) sum += p[j] / (1 + ((x - p[100 + j]) / p[200 + j]) ** 2);
    return sum - y;
  },
  slopes(p, [x]) {
    const slopes = p.slice();
    for (let j = 0; j < 100; j++) {
      const u = (x - p[100 + j]) / p[200 + j];
      slopes[j] = 1 / (1 + u * u);
      slopes[100 + j] = (2 * p[j] * u * slopes[j] ** 2) / p[200 + j];
      slopes[200 + j] = slopes[100 + j] * u;
    }
    return slopes;
  },
};

const FORMULAS: Record<string, Formula> = { peaks, wide, ...createRequire(__filename)("./nist.cjs") };

function fit({ residual, slopes }: Formula, file: string, repeats: number): object {
  const numbers = new Float64Array(new Uint8Array(readFileSync(file)).buffer);
  const [rowCount, columns, size] = numbers;
  const rows = Array.from({ length: rowCount }, (_, row) =>
    Array.from({ length: columns }, (_, k) => numbers[3 + size + k * rowCount + row]),
  );
  const data = { x: rows.map((_, row) => row), y: rows.map(() => 0) };
  const start = Array.from(numbers.subarray(3, 3 + size));
  const reach = (maxIterations: number, errorTolerance = 0): ReturnType<typeof levenbergMarquardt> => {
    const jacobianFunction = (p: number[]) => (row: number) => slopes(p, rows[row]);
    const options = { initialValues: start, jacobianFunction, maxIterations, errorTolerance };
    try {
      return levenbergMarquardt(data, (p) => (row) => residual(p, rows[row]), options);
    } catch {
      // It throws where a step has left the finite numbers.
      return { parameterValues: start, parameterError: Number.MAX_VALUE, iterations: 0 };
    }
  };
  const most = rowCount < 1000 ? 1000 : 10;
  let result = reach(most);
  const { iterations } = reach(most, result.parameterError * (1 + 1e-6));
  const seconds = Array.from({ length: repeats }, () => {
    const started = performance.now();
    result = reach(iterations);
    return (performance.now() - started) / 1000;
  });
  return { seconds, x: result.parameterValues, rss: result.parameterError };
}

const [, repeats, ...problems] = process.argv.slice(2);
for (let k = 0; k < problems.length; k += 2)
  console.log(JSON.stringify(fit(FORMULAS[problems[k]], problems[k + 1], Number(repeats))));
