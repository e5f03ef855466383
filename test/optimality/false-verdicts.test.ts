// Points that are not what they seem to a local method, and minima that must not be taken for faults.
import { describe, expect, it } from "vitest";
import { measured } from "../problems";
import { evenly, expectDigits, solve, table } from "../solving";

describe("lm", () => {
  it.each([1, 10, 100])("stops at the zero of Wood's function from %d times its start", async (factor) => {
    const { run } = await solve(`param x[1..4] = [${[-3, -1, -3, -1].map((value) => factor * value)}]
      equation 10*(x[2] - x[1]^2) = 0
      equation x[1] = 1
      equation sqrt(90)*(x[4] - x[3]^2) = 0
      equation x[3] = 1
      equation sqrt(10)*(x[2] + x[4] - 2) = 0
      equation (x[2] - x[4])/sqrt(10) = 0
      solve lm`);
    expect(run.status).toBe("converged");
    for (const { value } of run.parameters) expectDigits(value, 1);
  });

  it("moves the other parameters when one has no effect", async () => {
    const { of } = await solve(
      "param u = 0, v = 100\nequation 10000*u*v = 1\nequation exp(-u) + exp(-v) = 1.0001\nsolve lm with max_iterations = 5",
    );
    expectDigits(of.u.value * of.v.value, 1e-4, 4);
  });
});

describe("a piecewise model", () => {
  it.each([
    "d + (x - b)*c*(x < b) + (x - b)*m*(x >= b)",
    "d + c*min(x - b, 0) + m*max(x - b, 0)",
    "x < b ? d + c*(x - b) : d + m*(x - b)",
  ])("has a flat valley, and no runaway, with one row left of the break: %s", async (formula) => {
    const data = measured(
      [-1, ...evenly(6, 24, 10)],
      (x) => (x < 0 ? -54 : 2 * x - 29 + (x === 6 ? 2 : 0)),
      0.5,
    );
    const { run, codes } = await solve(`${data}param d, b, c, m\nfit y = ${formula}`);
    expect([run.status, ...codes]).toEqual(["converged", "unidentifiable"]);
  });

  it("keeps the error bar of a break that falls on a row", async () => {
    const x = evenly(1, 11, 11);
    const y = x.map((place) => Math.abs(place - 6) - (place === 6 ? 0.3 : 0));
    const { of, codes } = await solve(
      `${table({ x, y })}param a = 6, b = -1, c = 2, k = 5.5\nfit y = a + b*x + c*max(x - k, 0)\nsolve lm`,
    );
    expectDigits(of.k.value, 6);
    expect(of.k.stderr).toBeGreaterThan(0);
    expect(codes).not.toContain("poorly-determined");
  });
});

describe("an offset or a phase near zero", () => {
  it.each([
    ["param a, b\nfit y = a + b*x", (x) => 3 * x],
    ["param a, b\nfit y = a + b*x", () => 0.01],
    ["param a, w = 2, phi = 0\nfit y = a*sin(w*x + phi)\nsolve lm", (x) => Math.sin(2 * x)],
    ["param a, w = 2, phi = 0\nfit y = a*sin(w*x + phi*pi/180)\nsolve lm", (x) => Math.sin(2 * x)],
  ])("is not poorly determined: %s", async (text, curve) => {
    const { run, codes } = await solve(measured(evenly(100, 110, 30), curve, 0.05) + text);
    expect(run.parameters.some(({ lower, upper }) => lower < 0 && upper > 0)).toBe(true);
    expect(codes).toEqual([]);
  });
});

it("gives bootstrap intervals as wide as Student's on four rows, and says how", async () => {
  const { runs } = await solve(
    `${measured([1, 2, 3, 4], (x) => 1 + 2 * x, 0.1)}param a, b\nfit y = a + b*x\nsolve\nsolve with intervals = bootstrap, samples = 4000`,
  );
  const [student, bootstrap] = runs.map(({ parameters: [, { lower, upper }] }) => upper - lower);
  expect(bootstrap / student).toBeCloseTo(1, 0.7);
  expect(runs[1].statistics.errorNote).toContain("too few rows");
});
