import { describe, expect, it, vi } from "vitest";
import { solveWithColumns } from "../../bench/reliability/generator";
import { Objective } from "../../src/model/objective";
import { evenly, expectDigits, solve, table } from "../solving";
import { measured } from "../problems";

describe("the problems of Moré, Garbow and Hillstrom 1981 end at their published minima", () => {
  it.each([
    [
      "Freudenstein and Roth",
      48.9842,
      "param a = 0.5, b = -2\nequation -13 + a + ((5 - b)*b - 2)*b = 0\nequation -29 + a + ((b + 1)*b - 14)*b = 0",
    ],
    [
      "Powell, badly scaled",
      0,
      "param a = 0, b = 1\nequation 1e4*a*b = 1\nequation exp(-a) + exp(-b) = 1.0001",
    ],
    ["Brown, badly scaled", 0, "param a = 1, b = 1\nequation a = 1e6\nequation b = 2e-6\nequation a*b = 2"],
    [
      "Jennrich and Sampson",
      124.362,
      "param a = 0.3, b = 0.4\nequation 2 + 2*i = exp(i*a) + exp(i*b) for i in 1..10",
    ],
    [
      "Powell, singular",
      0,
      "param v[1..4] = [3, -1, 0, 1]\nequation v[1] + 10*v[2] = 0\nequation sqrt(5)*(v[3] - v[4]) = 0\nequation (v[2] - 2*v[3])^2 = 0\nequation sqrt(10)*(v[1] - v[4])^2 = 0",
    ],
    [
      "Brown and Dennis",
      85822.2,
      "param v[1..4] = [25, 5, -5, -1]\nequation (v[1] + i/5*v[2] - exp(i/5))^2 + (v[3] + v[4]*sin(i/5) - cos(i/5))^2 = 0 for i in 1..20",
    ],
    [
      "Watson",
      1.39976e-6,
      "param v[1..9] = 0\nequation sum((j - 1)*v[j]*(i/29)^(j - 2) for j in 2..9) - sum(v[j]*(i/29)^(j - 1) for j in 1..9)^2 = 1 for i in 1..29\nequation v[1] = 0\nequation v[2] - v[1]^2 = 1",
    ],
    [
      "Brown, almost linear",
      0,
      "let n = 10\nparam v[1..n] = 0.5\nequation v[i] + sum(v[j] for j in 1..n) = n + 1 for i in 1..n - 1\nequation prod(v[j] for j in 1..n) = 1",
    ],
  ])("%s", async (_, least, text) => {
    const { run, diagnostics } = await solve(`${text}\nsolve lm`);
    expect([run.status, diagnostics.filter(({ severity }) => severity !== "info")]).toEqual([
      "converged",
      [],
    ]);
    expectDigits(run.rss, least, least === 0 ? 24 : 5);
  });
});

it("has ten digits at a minimum that repels Gauss–Newton", async () => {
  const { of } = await solve(
    "param x = 1\nlet y = [2, 4, -8]\nequation exp(i*x) = y[i] for i in 1..3\nsolve lm",
  );
  const slope = (x) =>
    [2, 4, -8].reduce((sum, y, k) => sum + (k + 1) * Math.exp((k + 1) * x) * (Math.exp((k + 1) * x) - y), 0);
  expect([slope(of.x.value * (1 + 1e-10)) < 0, slope(of.x.value * (1 - 1e-10)) > 0]).toEqual([true, true]);
});

it.each([1e-100, 1e-9, 1e9, 1e100])("takes the same steps in units of %d", async (unit) => {
  const inUnits = (scale) => {
    const x = evenly(0, 4, 12);
    const data = table({
      x: x.map((place) => place / scale),
      y: x.map((place, row) => scale * (3 * Math.exp(-place) + 0.02 * Math.sin(row * row))),
    });
    return solve(`${data}param a = ${scale}, k = ${2 * scale}\nfit y = a*exp(-k*x)\nsolve lm`);
  };
  const [plain, scaled] = [await inUnits(1), await inUnits(unit)];
  expectDigits(scaled.run.history[3].parameters[1] / unit, plain.run.history[3].parameters[1]);
  expectDigits(scaled.of.k.value / unit, plain.of.k.value);
  expectDigits(scaled.of.a.stderr / unit, plain.of.a.stderr, 8);
});

it("finishes on a corner of the model", async () => {
  const data = measured(evenly(0, 20, 21), (x) => 1 + 2 * Math.max(0, x - 8) - (x === 8 ? 0.5 : 0));
  const { run, of } = await solve(
    `${data}param a = 0, b = 1, k = 5.5\nfit y = a + b*max(0, x - k)\nsolve lm`,
  );
  const held = await solve(`${data}param a, b\nfit y = a + b*max(0, x - 8)`);
  expect(run.reason).toContain("corner");
  expectDigits(of.k.value, 8);
  expectDigits(of.b.value, held.of.b.value);
});

it("puts like terms back in the order of the start", async () => {
  const data = measured(
    evenly(0, 1.15, 24),
    (x) => 0.0951 * Math.exp(-x) + 0.8607 * Math.exp(-3 * x) + 1.5576 * Math.exp(-5 * x),
  );
  const { of } = await solve(
    `${data}param a = 1.2, j = 0.3, b = 5.6, k = 5.5, c = 6.5, l = 7.6\nfit y = a*exp(-j*x) + b*exp(-k*x) + c*exp(-l*x)\nsolve lm`,
  );
  [of.j, of.k, of.l].forEach(({ value }, term) => expectDigits(value, 1 + 2 * term, 8));
});

describe.each(["lm", "auto"])("bounds in %s", (method) => {
  it("are never crossed, and give the fit with that parameter fixed", async () => {
    const data = measured(evenly(0, 9, 12), (x) => 5 * Math.exp(-0.5 * x) + 1, 0.02);
    const spies = ["cost", "linearize", "roundoff", "curvature"].map((name) =>
      vi.spyOn(Objective.prototype, name),
    );
    const { of, codes } = await solve(
      `${data}param a = 0 in [0, 9], k = 2 in [0.6, 2], c = 3 in [0, 3]\nfit y = a*exp(-k*x) + c\nsolve ${method} with intervals = profile`,
    );
    const points = spies.flatMap((spy) => spy.mock.calls.map(([x]) => x));
    vi.restoreAllMocks();
    expect(points.length).toBeGreaterThan(10);
    expect(
      points.filter(([a, k, c]) => !(a >= 0 && a <= 9 && k >= 0.6 && k <= 2 && c >= 0 && c <= 3)),
    ).toEqual([]);
    expect([of.k.value, of.k.stderr, of.k.lower, codes[0]]).toEqual([0.6, null, 0.6, "at-bound"]);
    expectDigits(of.a.value, (await solve(`${data}param a, c\nfit y = a*exp(-0.6*x) + c`)).of.a.value);
  });

  it.each([
    [2, 4],
    [-1, 0],
  ])("may have an infinite slope on them: a slope of %d gives %d", async (slope, a) => {
    const { run, of } = await solve(
      `${measured(evenly(1, 6, 6), (x) => slope * x)}param a = 0 in [0, inf], c = 0\nfit y = sqrt(a)*x + c\nsolve ${method}`,
    );
    expect(run.status).toBe("converged");
    expectDigits(of.a.value, a);
  });
});

it("has ten digits on a table so large that the first steps use a sample of it", async () => {
  // Errors of alternating sign on pairs of equal rows cancel, which leaves the minimum exactly at the truth.
  const x = Float64Array.from({ length: 600_000 }, (_, row) => (row >> 1) / 50_000);
  const y = x.map(
    (place, row) => 3 * Math.exp(-0.7 * place) + 1 + (row % 2 ? 0.01 : -0.01) * Math.sin((row >> 1) ** 2),
  );
  const { runs } = await solveWithColumns(
    "param a = 2, k = 1, c = 0\nfit y = a*exp(-k*x) + c\nsolve lm\nsolve auto",
    { x, y },
  );
  for (const { parameters } of runs)
    [3, 0.7, 1].forEach((truth, k) => expectDigits(parameters[k].value, truth));
  expect(runs[0].evaluations.jacobian).toBe(runs[0].iterations + 1);
  expect(runs[1].search.starts).toBe(0);
});
