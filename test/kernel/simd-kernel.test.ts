// The SIMD back end against the interpreter, on seeded random schedules.
import { describe, expect, it } from "vitest";
import { Matrix } from "../../src/numerics/matrix";
import { workspace } from "../../src/numerics/wasm/workspace";
import { Graph } from "../../src/graph/graph";
import { OPERATIONS } from "../../src/graph/operations";
import { PointEvaluator } from "../../src/graph/point-evaluator";
import { callerOf } from "../../src/kernel/compiled";
import { DOUBLES } from "../../src/kernel/doubles";
import { Compiler } from "../../src/kernel/compiler";
import { Interpreter } from "../../src/kernel/interpreter";
import { ELEMENTARY } from "../../src/kernel/wasm/elementary";
import { SimdKernel } from "../../src/kernel/wasm/simd-kernel";
import { seededRandom } from "../../src/numerics/random";

const PARAMETERS = 6;
const GROUP = 2;
const EDGES = [0, -0, 1, -1, 2, 0.5, 5e-324, 1e300, -1e300, Infinity, -Infinity, NaN];
const ARITY = { select: 3, offset: 3, atan2: 2 };
const arityOf = (op) =>
  ARITY[op] ?? Math.max(1, op in Math && !/min|max|hypot|pow/.test(op) ? 1 : OPERATIONS[op].length);
/** Both back ends give these the same bits, and so do their derivatives, unless those have an exponential. */
const EXACT =
  "neg add sub mul div scale less atMost equal unequal select offset sqrt abs sign min max floor ceil mod atan log1p hypot".split(
    " ",
  );

function randomProblem(seed, operations, value, rowCount) {
  const random = seededRandom(seed);
  const oneOf = (items) => items[Math.floor(random() * items.length)];
  const graph = new Graph();
  const list = graph.list([0.25, -1.5, 3].map((item) => graph.constant(item)));
  const leaf = (counters) =>
    oneOf([
      () => graph.column(0),
      () => graph.column(1),
      () => graph.constant(value(random)),
      () => graph.parameter(Math.floor(random() * PARAMETERS)),
      () => graph.parameter(3, 3, oneOf([graph.column(GROUP), ...counters, ...counters])),
      () => graph.item(list, oneOf([graph.column(GROUP), ...counters])),
    ])();
  const node = (depth, counters) => {
    if (depth === 0) return leaf(counters);
    if (random() < 0.15) {
      const loop = graph.loop(3);
      return graph.reduce(
        oneOf(["sum", "sum", "prod"]),
        loop,
        node(depth - 1, [...counters, graph.counter(loop)]),
      );
    }
    const op = oneOf(operations);
    if (typeof op === "function") return op(graph, node(depth - 1, counters), node(depth - 1, counters));
    return graph.apply(op, ...Array.from({ length: arityOf(op) }, () => node(depth - 1, counters)));
  };
  const root = node(1 + (seed % 5), []);
  const fill = (length, next) => Float64Array.from({ length }, () => next(random));
  const columns = new Map([0, 1].map((id) => [id, fill(rowCount, value)]));
  columns.set(
    GROUP,
    fill(rowCount, () => oneOf([0, 1, 2])),
  );
  const pass = { inputs: fill(PARAMETERS, value), rows: { columns, rowCount } };
  return { compiler: new Compiler(graph, PARAMETERS, 0), root, pass };
}

function expectClose(actual, expected, tolerance) {
  const size = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  expect(actual.findIndex((value, i) => !(Math.abs(value - expected[i]) <= tolerance * size))).toBe(-1);
}

const positive = (graph, a) => graph.apply("add", graph.constant(1.5), graph.apply("sin", a));
const SMOOTH = [
  ...["add", "sub", "mul", "sin", "cos", "tanh"],
  (graph, a) => graph.apply("exp", graph.apply("cos", a)),
  (graph, a) => graph.apply("log", positive(graph, a)),
  (graph, a, b) => graph.apply("div", a, positive(graph, b)),
  (graph, a, b) => graph.apply("pow", positive(graph, a), graph.apply("cos", b)),
];
const ROW_COUNTS = [1, 2, 7, 8, 9, 255, 256, 257, 2049];
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const smoothProblem = (seed) =>
  randomProblem(seed, SMOOTH, (random) => 2 * random() - 1, ROW_COUNTS[seed % ROW_COUNTS.length]);

describe("the SIMD back end", () => {
  /** What each back end makes of a schedule. The workspace starts out full of what must not be read. */
  function onBoth({ schedule }, { rows }, use) {
    workspace(1 << 16).fill(NaN, 0, 1 << 16);
    return [new SimdKernel(schedule, rows.rowCount), new Interpreter(schedule, rows.rowCount, callerOf)].map(
      use,
    );
  }

  function tables(compiled, pass) {
    return onBoth(compiled, pass, (kernel) => {
      const table = new Matrix(pass.rows.rowCount, compiled.schedule.outputs);
      kernel.evaluate(pass, table, 0);
      return table.data;
    });
  }

  it("gives the interpreter's very bits for simple operations, whatever the operands", () => {
    expect(EXACT.filter((op) => op in ELEMENTARY)).toEqual([]);
    const value = (random) =>
      random() < 0.3 ? EDGES[Math.floor(random() * EDGES.length)] : 6 * random() - 3;
    for (const seed of seeds(300)) {
      const { compiler, root, pass } = randomProblem(
        seed,
        EXACT,
        value,
        ROW_COUNTS[seed % ROW_COUNTS.length],
      );
      const [actual, expected] = tables(compiler.jacobian(root), pass);
      expect(
        actual.findIndex((entry, i) => !Object.is(entry, expected[i])),
        `seed ${seed}`,
      ).toBe(-1);
    }
  });

  it("agrees on values, derivatives, sums of squares and second derivatives", () => {
    for (const seed of seeds(120)) {
      const { compiler, root, pass } = smoothProblem(seed);
      expectClose(...tables(compiler.jacobian(root), pass), 1e-12);
      expectClose(...onBoth(compiler.value(root), pass, (kernel) => [kernel.sumOfSquares(pass)]), 1e-12);
      const totalOf = (kernel) => {
        const totals = new Float64Array(PARAMETERS ** 2);
        kernel.total(pass, totals);
        return totals;
      };
      if (seed % 5 < 3) expectClose(...onBoth(compiler.curvature(root), pass, totalOf), 1e-11);
    }
  });

  it("agrees with the graph, evaluated node by node, though registers share their places", () => {
    for (const seed of seeds(120)) {
      const { compiler, root, pass } = smoothProblem(seed);
      const row = pass.rows.rowCount - 1;
      const point = { parameters: pass.inputs, columns: pass.rows.columns, row };
      const expected = new PointEvaluator(compiler.graph, DOUBLES, point).value(root);
      for (const table of tables(compiler.jacobian(root), pass))
        expectClose([table.at(-1)], [expected], 1e-12);
    }
  });

  it("folds rows into a triangle R with RᵀR = JᵀJ", () => {
    for (const seed of seeds(90)) {
      const { compiler, root, pass } = smoothProblem(seed);
      const compiled = seed % 2 ? compiler.jacobian(root) : compiler.partialJacobian(root, [4, 1, 3]);
      const size = seed % 2 ? PARAMETERS + 1 : 4;
      const gram = new Matrix(pass.rows.rowCount, size, tables(compiled, pass)[1]);
      const rFactor = new Matrix(size, size);
      const squares = new SimdKernel(compiled.schedule, pass.rows.rowCount).fold(pass, rFactor);
      const expected = Matrix.from(gram.rows, size, (i, j) => gram.get(i, j)).gram().data;
      expectClose(rFactor.gram().data, expected, 1e-12);
      expectClose([squares], [expected[size * size - 1]], 1e-12);
    }
  });

  it("keeps a long sum as a loop", () => {
    const graph = new Graph();
    const loop = graph.loop(20_000);
    const root = graph.reduce("sum", loop, graph.apply("mul", graph.counter(loop), graph.column(0)));
    const compiled = new Compiler(graph, 0, 0).value(root);
    const pass = {
      inputs: new Float64Array(0),
      rows: { columns: new Map([[0, Float64Array.of(1, 2, 3)]]), rowCount: 3 },
    };
    expect(compiled.schedule.registers.length).toBeLessThan(10);
    expect([...tables(compiled, pass)[0]]).toEqual([1, 2, 3].map((x) => x * 10_000 * 19_999));
  });

  it("can be stopped between blocks, and then be used again", () => {
    const { compiler, root, pass } = smoothProblem(8);
    const kernel = new SimdKernel(compiler.value(root).schedule, pass.rows.rowCount);
    const before = kernel.sumOfSquares(pass);
    const checkpoint = () => {
      throw new Error("cancelled");
    };
    expect(() => kernel.sumOfSquares({ ...pass, checkpoint })).toThrow("cancelled");
    workspace(workspace(0).length + 1).fill(NaN);
    expect(kernel.sumOfSquares(pass)).toBe(before);
  });
});
