import { describe, expect, it } from "vitest";
import { FAMILIES } from "../../bench/reliability/families";
import { generate, solveFromNothing, solveWithColumns } from "../../bench/reliability/generator";
import { searchTrial } from "../../bench/reliability/measures";
import { seededRandom } from "../../src/numerics/random";
import { evenly, expectDigits, solve, table } from "../solving";
import { bell, measured } from "../problems";

const { exp, sin, max } = Math;

function expectNearTruth(of, truth) {
  for (const [name, value] of Object.entries(truth))
    expect(Math.abs(of[name].value - value), `${name} = ${of[name].value}`).toBeLessThan(5 * of[name].stderr);
}

describe("with no start", () => {
  it.each(FAMILIES.map(({ name }, index) => [name, index]))(
    "solves a generated problem: %s",
    async (_, index) => {
      expect(await searchTrial(index, 99)).toMatchObject({ reached: true, failedNeedlessly: false });
    },
  );

  it.each([
    [
      "a narrow peak in many rows",
      evenly(0, 1000, 5000),
      (x) => 1 + 5 * bell(x, 613, 0.6),
      "b + h*exp(-((x - m)/s)^2/2)",
      { b: 1, h: 5, m: 613, s: 0.6 },
    ],
    [
      "thousands of cycles",
      evenly(0, 100, 20000),
      (x) => 2 * sin(417.3 * x + 1),
      "a*sin(w*x + p)",
      { a: 2, w: 417.3, p: 1 },
    ],
    [
      "a chirp",
      evenly(0, 10, 300),
      (x) => 2 * sin(3 * x + 0.8 * x * x + 1),
      "a*sin(w*x + c*x^2 + p)",
      { a: 2, w: 3, c: 0.8, p: 1 },
    ],
    [
      "a critical point beyond the data",
      evenly(100, 290, 30),
      (x) => 30 * (1 - x / 300) ** 0.33,
      "a*(1 - x/t)^b",
      { a: 30, t: 300, b: 0.33 },
    ],
    [
      "an amplitude in a denominator",
      evenly(-7, 0, 100).map((decade) => 10 ** decade),
      (x) => 1 + (25 / (1 + x / 2e-4)) * (1 + 0.25 * exp(-x / 3e-6)),
      "c + 1/n/(1 + x/t)*(1 + f*exp(-x/u))",
      { c: 1, n: 0.04, t: 2e-4, f: 0.25, u: 3e-6 },
    ],
    [
      "no linear parameter",
      evenly(10, 100, 15),
      (x) => 10 ** (8.07 - 1730 / (233 + x)),
      "10^(a - b/(c + x))",
      { a: 8.07, b: 1730, c: 233 },
    ],
    [
      "a decay in timestamps",
      evenly(1.7e9, 1.7e9 + 1e5, 36),
      (x) => exp(-3e-5 * (x - 1.70005e9)) + 20,
      "exp(-k*(x - t)) + c",
      { k: 3e-5, t: 1.70005e9, c: 20 },
    ],
    [
      "two bends",
      evenly(0, 99, 100),
      (x) => 0.5 * max(0, x - 30.4) - 1.2 * max(0, x - 70.5),
      "c*max(0, x - k) + d*max(0, x - l)",
      { c: 0.5, k: 30.4, d: -1.2, l: 70.5 },
    ],
  ])("finds %s, in its plainest form", async (_, x, curve, formula, truth) => {
    const { run, of } = await solve(
      `${measured(x, curve, 0.05)}param ${Object.keys(truth)}\nfit y = ${formula}`,
    );
    expect(run.status).toBe("converged");
    expectNearTruth(of, truth);
  });

  it("puts both edges of a box in the middle of their gaps", async () => {
    const { of } = await solve(
      `${measured(evenly(0, 99, 100), (x) => (x > 22 && x < 61 ? 3 : 1), 0.2)}param a, b, l, r\nfit y = l < x and x < r ? a : b`,
    );
    expect([of.l.value, of.r.value, of.l.stderr]).toEqual([22.5, 60.5, null]);
  });

  it("gives each group its own peak", async () => {
    const rows = [15, 48, 81].flatMap((centre) =>
      evenly(0, 100, 60).map((x) => [x, bell(x, centre, 3), `at${centre}`]),
    );
    const [x, y, g] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
    const { of } = await solve(`${table({ x, y, g })}param m per g, s\nfit y = exp(-((x - m)/s)^2/2)`);
    for (const centre of [15, 48, 81]) expectDigits(of[`m[at${centre}]`].value, centre);
  });

  it("finds a period far beyond the Nyquist limit of uneven samples", async () => {
    const random = seededRandom(3);
    const days = Array.from({ length: 60 }, () => 400 * random());
    const { of } = await solve(
      `${measured(days, (x) => 55 * sin((2 * Math.PI * x) / 4.23 + 1), 2)}param a, period, p\nfit y = a*sin(2*pi*x/period + p)`,
    );
    expectNearTruth(of, { a: 55, period: 4.23, p: 1 });
  });

  it("gives each of many groups its own frequency", async () => {
    const frequencyOf = (group) => 1 + ((group * 7) % 12) / 3;
    const rows = evenly(0, 11, 12).flatMap((group) =>
      evenly(0, 12, 40).map((x) => [x, 5 * sin(frequencyOf(group) * x + group), group]),
    );
    const [x, y, g] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
    const { of } = await solve(`${table({ x, y, g })}param h, w per g, p per g\nfit y = h*sin(w*x + p)`);
    for (let group = 0; group < 12; group++) expectDigits(of[`w[${group}]`].value, frequencyOf(group), 8);
  });

  it.each([
    ["a + b*x", "tukey(4)", (x) => 1000 + 30 * x, { a: 1000, b: 30 }],
    ["v*x/(k + x)", "tukey(4)", (x) => (200 * x) / (3 + x), { v: 200, k: 3 }],
    ["v*x/(k + x)", "cauchy", (x) => (200 * x) / (3 + x), { v: 200, k: 3 }],
    ["a*sin(w*x + p)", "tukey(4)", (x) => 100 * sin(2.3 * x + 1), { a: 100, w: 2.3, p: 1 }],
  ])("fits %s with loss %s through gross outliers", async (formula, loss, curve, truth) => {
    const wild = { 0.5: 900, 4.25: 5000, 9: -700 };
    const data = measured(evenly(0, 15, 61), (x) => curve(x) + (wild[x] ?? 0), 1);
    expectNearTruth(
      (await solve(`${data}param ${Object.keys(truth)}\nfit y = ${formula} loss ${loss}`)).of,
      truth,
    );
  });

  it("is not drawn to a spike when there is a loss", async () => {
    const data = measured(evenly(0, 99, 100), (x) => 5 * bell(x, 30, 4) + (x === 70 ? 200 : 0), 0.1);
    expectNearTruth((await solve(`${data}param h, m, s\nfit y = h*exp(-((x - m)/s)^2/2) loss cauchy`)).of, {
      h: 5,
      m: 30,
      s: 4,
    });
  });
});

describe("a start", () => {
  const PEAK = measured(evenly(0, 20, 41), (x) => 3 * bell(x, 8, 2), 0.02);

  it("decides among equal fits", async () => {
    expect(
      (await solve(`${PEAK}param h = 1, m = 300, s = -1\nfit y = h*exp(-((x - m)/s)^2/2)`)).of.s.value,
    ).toBeCloseTo(-2, 1);
    expectDigits((await solve("param x = -9\nequation x^2 = 4")).of.x.value, -2);
  });

  it("that runs off yields to a root that is as exact", async () => {
    expectDigits((await solve("param x = 2\nequation x*exp(-x) = 0")).of.x.value, 0);
  });

  it("yields to a clearly better minimum, and that is said", async () => {
    const result = await solve(
      "param a = 0.5, b = -2\nequation -13 + a + ((5 - b)*b - 2)*b = 0\nequation -29 + a + ((b + 1)*b - 14)*b = 0",
    );
    expectDigits(result.of.a.value, 5);
    expect(result.said("other-minimum").message).toContain("48.98");
    expect(result.run.history[0].parameters).toEqual([0.5, -2]);
    expect(result.run.search.minima.filter(({ chosen }) => chosen)).toHaveLength(1);
  });

  it("holds against a minimum that is better only by chance", async () => {
    const data = measured(evenly(0, 40, 81), (x) => bell(x, 10, 1) + 1.01 * bell(x, 30, 1));
    const result = await solve(`${data}param h = 1, m = 9\nfit y = h*exp(-(x - m)^2/2)`);
    expectDigits(result.of.m.value, 10, 6);
    expect(result.said("other-minimum").message).toContain("m = 30");
  });
});

describe("the answer does not depend on", () => {
  const valuesOf = ({ runs }) => runs[0].parameters.map(({ value }) => value);
  const problems = ["two decays", "two Gaussians", "damped wave", "Hill"].map((name) => [
    name,
    generate(
      FAMILIES.findIndex((family) => family.name === name),
      5,
      [0.003],
    ),
  ]);

  it.each(problems)("the order of rows, the names, or the run: %s", async (_, problem) => {
    const { columns, truth, family } = problem;
    const expected = valuesOf(await solveFromNothing(problem));
    expect(valuesOf(await solveFromNothing(problem))).toEqual(expected);
    const shuffled = (values) =>
      values.map((_value, row) => values[row % 2 === 0 ? row / 2 : values.length - (row + 1) / 2]);
    const renamed = `param ${Object.keys(truth)}\nfit y = ${family.formula}`.replace(/\b\w+\b/g, (word) =>
      word in truth ? `z${[...word].reverse().join("")}` : word,
    );
    const found = valuesOf(
      await solveWithColumns(renamed, { x: shuffled(columns.x), y: shuffled(columns.y) }),
    );
    found.forEach((value, k) => expectDigits(value, expected[k], 9));
  });

  it.each(problems)("the units: %s", async (_, problem) => {
    const { x, y } = problem.columns;
    const [plain, scaled] = [
      await solveFromNothing(problem),
      await solveFromNothing({
        ...problem,
        columns: { x: x.map((value) => value * 1e7), y: y.map((value) => value / 1e5) },
      }),
    ];
    const decades = valuesOf(scaled).map((value, k) => Math.log10(value / valuesOf(plain)[k]));
    for (const decade of decades)
      expect(Math.min(...[0, 7, -7, -5].map((power) => Math.abs(decade - power)))).toBeLessThan(1e-9);
  });
});

it("shows progress, and keeps its best point when cancelled in the search", async () => {
  const tasks = [];
  const monitor = { cancelled: () => tasks.length > 2, progress: ({ task }) => tasks.push(task) };
  const { run } = await solve(
    `${measured(evenly(0, 9, 20), (x) => 5 * exp(-x), 0.01)}param a, k\nfit y = a*exp(-k*x)`,
    { monitor },
  );
  expect([run.status, tasks[0]]).toEqual(["stopped", "Searching for the best minimum"]);
  expect(run.rss).toBeLessThan(0.01);
});
