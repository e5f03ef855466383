import { all, create } from "mathjs";
import { describe, expect, it } from "vitest";
import { residualTables } from "../../src/engine/views";
import { evenly, expectDigits, load, solve, table } from "../solving";

const math = create(all, { number: "BigNumber", precision: 150 });
const big = (value) => math.bignumber(value.toPrecision(60));

/** Linear least squares by the normal equations, in 150 digits. */
function exactFit(rows, y) {
  const observed = y.map(big);
  const inverse = math.inv(math.multiply(math.transpose(rows), rows));
  const values = math.multiply(inverse, math.multiply(math.transpose(rows), observed));
  const residuals = math.subtract(observed, math.multiply(rows, values));
  const variance = math.dot(residuals, residuals).div(y.length - values.length);
  const covariance = inverse.map((row) => row.map((entry) => entry.times(variance).toNumber()));
  return { values: values.map(Number), covariance, residuals: residuals.map(Number) };
}

function expectFit({ run }, { values, covariance }) {
  expect(run.status).toBe("converged");
  run.parameters.forEach(({ value, stderr }, k) => {
    expectDigits(value, values[k]);
    expectDigits(stderr, Math.sqrt(covariance[k][k]));
    expectDigits(run.statistics.covariance[0][k], covariance[0][k]);
    expectDigits(run.history.at(-1).parameters[k], values[k], 9);
  });
}

const u = evenly(-1, 1, 25);
const y = u.map((at, k) => 5 + 2 * at - 3 * at ** 2 + 1.5 * at ** 3 + at ** 4 + 0.01 * Math.sin(k * k));
const years = u.map((_, k) => 1996 + k);
const stamps = u.map((_, k) => 1.7e9 + 60 * k);
const powers = (t, degree) => t.map((at) => evenly(0, degree, degree + 1).map((power) => big(at).pow(power)));

describe("a polynomial far from zero", () => {
  it.each([
    ["param a, b, c, d, f\nfit y = a + b*t + c*t^2 + d*t^3 + f*t^4", years, 4],
    ["param a, b, c, d\nfit y = a + t*(b + t*(c + d*t))", stamps, 3],
    ["param a = 1, b = 1, c = 1\nfit y = c*t*t + b*t + a\nsolve lm", stamps, 2],
    ["param c[0..4]\nfit y = sum(c[j]*t^j for j in 0..4)", stamps, 4],
  ])("gives the coefficients as written: %s", async (text, t, degree) => {
    const solved = await solve(table({ t, y }) + text);
    const exact = exactFit(powers(t, degree), y);
    expectFit(solved, exact);
    expect(solved.codes.filter((code) => code !== "residual-pattern")).toEqual([]);
    expect(solved.run.derived).toEqual([]);
    const [{ columns }] = residualTables(await load(table({ t, y }) + text), solved.run);
    columns.at(-1).values.forEach((value, row) => expect(value).toBeCloseTo(exact.residuals[row], 10));
  });

  it("may have factors, groups, other terms and two variables", async () => {
    const g = u.map((_, k) => k % 2);
    const v = u.map((_, k) => 4e6 + ((7 * k) % 11));
    const rows = stamps.map((at, k) => {
      const t = big(at).div(60);
      return [
        big(1 - g[k]),
        big(g[k]),
        t.neg(),
        t.pow(2).div(2),
        big(v[k]),
        t.times(v[k]),
        big(Math.sin(v[k])),
      ];
    });
    const text =
      "param a per g, b, c, d, f, s\nlet m = t/60\nfit y = a - b*m + s*sin(v) + c*m^2/2 + d*v + f*m*v";
    expectFit(await solve(table({ t: stamps, g, v, y }) + text), exactFit(rows, y));
  });

  it("may stand inside a function, with derived values and profiles", async () => {
    const counts = y.map((value) => Math.exp(value / 4));
    const fit = (time) =>
      solve(
        `${table({ t: years, y: counts })}param a, b, c\nlet top = -b/(2*c)\nfit y = exp(a + b*${time} + c*${time}^2)\nsolve auto with intervals = profile`,
      );
    const [far, near] = [await fit("t"), await fit("(t - 2008)")];
    expectDigits(far.of.top.value, near.of.top.value + 2008);
    expectDigits(far.of.top.stderr, near.of.top.stderr, 8);
    expectDigits(far.of.b.value, near.of.b.value - 2 * 2008 * near.of.c.value, 9);
    expectDigits(far.of.c.upper, near.of.c.upper, 7);
    expect(far.run.profiles.map(({ name }) => name).sort()).toEqual(["a", "b", "c", "top"]);
  });

  it("keeps a bound on a lower coefficient", async () => {
    const { of } = await solve(`${table({ t: years, y })}param a in [0, inf], b, c\nfit y = a + b*t + c*t^2`);
    expect(of.a.atBound).toBe("lower");
  });
});
