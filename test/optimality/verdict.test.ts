// Points that look like answers and are not, and the reverse.
import { describe, expect, it } from "vitest";
import { applyEdits } from "../../src/language/edits";
import { evenly, expectDigits, solve, table } from "../solving";
import { measured } from "../problems";

const X = evenly(1, 9, 9);
const LONG = evenly(0, 9, 40);

describe.each(["lm", "auto"])("%s fails, and says why", (method) => {
  it.each([
    ["a root at infinity", "runaway", "x grows", "param x = 1\nequation 1/x = 0"],
    ["a residual that underflows", "runaway", "x grows", "param x = 1\nequation exp(-x) = 0"],
    [
      "a plateau that the data never reach",
      "runaway",
      "v/k ≈ 2.2",
      `${measured(X, (x) => 2 * x + 0.03 * x * x, 0.01)}param v = 10 in [0, inf], k = 5 in [0, inf]\nfit y = v*x/(k + x)`,
    ],
    [
      "a line fitted as a decay",
      "runaway",
      "k shrinks",
      `${measured(X, (x) => 2 * x + 1)}param a = -9, k = 0.1, c = 9\nfit y = a*exp(-k*x) + c`,
    ],
    [
      "two decays that merge",
      "runaway",
      "b + a",
      `${measured(LONG, (x) => 5 * x * Math.exp(-0.8 * x) * (1 - 0.01 * x * x), 0.01)}param a = 5, j = 0.5, b = -5, k = 1\nfit y = a*exp(-j*x) + b*exp(-k*x)`,
    ],
    [
      "a step fitted as a logistic",
      "runaway",
      "k grows",
      `${measured(X, (x) => Number(x > 4.5))}param k = 1, m = 4\nfit y = 1/(1 + exp(-k*(x - m)))`,
    ],
    [
      "an amplitude of zero",
      "no-effect",
      "k has no influence",
      `${measured(X, () => 0)}param a = 1, k = 1\nfit y = a*exp(-k*x)`,
    ],
    [
      "the edge of the domain",
      "stalled",
      "not defined",
      `${measured(X, (x) => 1 - x, 0.01)}param a = 1, c = 0\nfit y = sqrt(a)*x + c`,
    ],
    [
      "squares that underflow",
      "not-finite",
      "underflow",
      `${measured(X, (x) => 2e-200 * x, 1e-202)}param a = 1\nfit y = a*x`,
    ],
  ])("%s", async (_, code, words, text) => {
    const result = await solve(`${text}\nsolve ${method}`);
    expect(result.said(code).message).toContain(words);
    expect([result.run.status, result.run.parameters[0].stderr]).toEqual(["failed", null]);
  });
});

it("does not take the end of the range of doubles for a minimum", async () => {
  const data = measured(evenly(1.7e9, 1.7e9 + 1e5, 36), (x) => 5 * Math.exp(-3e-5 * (x - 1.7e9)) + 20, 0.05);
  const result = await solve(`${data}param a, k, c\nfit y = a*exp(-k*x) + c`);
  expect(result.run.status).toBe("failed");
  expect(result.said("runaway").hint).toContain("subtract 1700000000");
});

it("does not take a rank lost to round-off for redundant parameters", async () => {
  const data = measured(evenly(50, 125, 16), (x) => 0.0056 * Math.exp(6181 / (x + 345)), 2);
  const result = await solve(
    `${data}param a = 1e19, b = 4e20, c = -1e19\nfit y = a*exp(b/(x + c))\nsolve lm`,
  );
  expect([result.run.status, result.said("stalled").message]).toEqual([
    "failed",
    expect.stringContaining("plateau"),
  ]);
});

it("tells a far peak, which auto then finds", async () => {
  const text = `${measured(evenly(400, 460, 21), (x) => Math.exp(-(((x - 431) / 7) ** 2)))}param m = 1, s = 1\nfit y = exp(-((x - m)/s)^2)\nsolve lm`;
  const { fixes } = (await solve(text)).said("no-effect");
  expectDigits((await solve(applyEdits(text, fixes[0].edits))).of.m.value, 431);
});

describe("a minimum is accepted", () => {
  it.each(["lm", "newton", "auto"])("by %s where the Jacobian vanishes", async (method) => {
    const { run, of, codes } = await solve(`param x = 1\nequation x^2 + 1 = 0\nsolve ${method}`);
    expect([run.status, codes]).toEqual(["converged", ["inconsistent"]]);
    expectDigits(of.x.value, 0);
  });

  it.each(["lm", "gauss-newton", "two-step"])("by %s at a double root in 0", async (method) => {
    const { run, of, codes } = await solve(`param x = 1\nequation x^2 = 0\nsolve ${method}`);
    expect([run.status, codes]).toEqual(["converged", []]);
    expectDigits(of.x.value, 0);
  });

  it("at a tiny root that is not 0", async () => {
    expectDigits((await solve("param x = 1\nequation x^2 = 1e-40\nsolve lm")).of.x.value, 1e-20);
  });

  it("with redundant parameters, whose product keeps its error, and whose fix mends the model", async () => {
    const data = measured(X, (x) => 2 * x, 0.1);
    const text = `${data}param a = 1, b = 1\nlet slope = a*b\nfit y = a*b*x`;
    const result = await solve(text);
    const plain = await solve(`${data}param slope\nfit y = slope*x`);
    expect([result.codes, result.of.a.stderr, result.run.dof]).toEqual([["unidentifiable"], null, 8]);
    expectDigits(result.of.slope.stderr, plain.of.slope.stderr, 8);
    expect((await solve(applyEdits(text, result.said("unidentifiable").fixes[0].edits))).codes).toEqual([]);
  });

  it("with redundant parameters whose valley has an end", async () => {
    expect(
      (
        await solve(
          `${measured(X, (x) => 2 * x + 5, 0.1)}param a = 1, b = 1, c = 1\nfit y = a + exp(b) + c*x`,
        )
      ).codes,
    ).toEqual(["unidentifiable"]);
  });
});

it("warns where an absolute tolerance stops a run in tiny units at once", async () => {
  const data = measured(X, (x) => 5e-9 * Math.exp(-0.5 * x), 2e-11);
  const result = await solve(
    `${data}param a = 1e-9, k = 1\nfit y = a*exp(-k*x)\nsolve gauss-newton with gradient_tolerance = 1e-6`,
  );
  expect(result.said("stalled").severity).toBe("warning");
});

it("names a minimum that repels a method, and offers one that works", async () => {
  const text =
    "param x = -0.3\nlet y = [2, 4, -4]\nequation exp(i*x) = y[i] for i in 1..3\nsolve gauss-newton";
  const { message, fixes } = (await solve(text)).said("large-residual");
  expect(message).toContain("rate is 2.2");
  expect((await solve(applyEdits(text, fixes[0].edits))).run.status).toBe("converged");
});

it("traces an infinite derivative, and a step out of the domain", async () => {
  expect(
    (await solve("param a = 0\nequation sqrt(a) = 2\nsolve gauss-newton")).said("not-finite"),
  ).toMatchObject({ text: "sqrt(a)", message: expect.stringContaining("derivative") });
  expect(
    (await solve("param a = 9\nequation log(a) = 0\nsolve gauss-newton")).said("not-finite"),
  ).toMatchObject({ text: "log(a)", message: expect.stringContaining("iteration 1") });
});

it("does not take a ridge for a minimum", async () => {
  const text =
    "param u = 1, v = 1\nequation abs(u - v) = 1\nequation u + v = 2\nequation (u - v)/10 = 0\nsolve ";
  expect((await solve(`${text}lm`)).codes).toEqual(["saddle"]);
  expectDigits((await solve(`${text}auto`)).run.rss, 1 / 101);
});

it.each(["1e3", "1e9", "1e15"])(
  "does not take round-off for an exact fit, from a start at %s",
  async (far) => {
    const data = measured(evenly(1, 14, 14), (x) => 2 * x + 0.03 * x * x, 0.02);
    const result = await solve(
      `${data}param top = 2*${far}, tau = ${far}\nfit y = top*(1 - exp(-x/tau))\nsolve lm`,
    );
    expect([result.run.status, result.said("runaway").message]).toEqual([
      "failed",
      expect.stringMatching(/top\/tau ≈ 2\.3/),
    ]);
  },
);

it("sees a fall of third order, and a parameter that cancels", async () => {
  const cubic = await solve(
    "param a = 0, b = 0, c = 0\nequation a*b*c = 1\nequation a = b\nequation b = c\nsolve lm",
  );
  expect(cubic.codes).toEqual(["saddle"]);
  expect(
    (await solve(`${measured(X, (x) => 2 * x, 0.1)}param a = 1, b = 0\nfit y = a*x + b - b`)).codes,
  ).toEqual(["no-effect"]);
});

it("gives no error bar to redundant parameters, though one of them touches a bound", async () => {
  const { codes, of } = await solve(
    `${measured(X, (x) => 2 + x / 2, 0.05)}param a = 1, b = 0 in [0, 1], c = 9\nfit y = a + (b + c)*x`,
  );
  expect([codes, of.b.stderr, of.c.stderr]).toEqual([["unidentifiable"], null, null]);
});

it("holds a parameter whose slope vanishes at the minimum", async () => {
  const data = measured(X, (x) => 5 - x / 50, 0.1);
  const { of, said } = await solve(`${data}param a = 1, b = 1\nfit y = a^2*x + b`);
  expect([of.a.stderr, said("poorly-determined").text]).toEqual([null, "a"]);
  expect(of.b.stderr).toBeLessThan(1.1 * (await solve(`${data}param b\nfit y = b`)).of.b.stderr);
});

it("says how many digits round-off leaves, and calls no exact root inconsistent", async () => {
  const { of, said } = await solve("param x = 2\nequation x^3 - 3*x^2 + 3*x - 1 = 0");
  expectDigits(of.x.value, 1, Number(/(\d+) digits/.exec(said("poorly-determined").message)[1]) - 1);
  expect((await solve("param x = 2\nequation (x - 1)^2 = 0")).codes).toEqual([]);
});

it("warns of the rate of a term that exact data do not need, but not of a parameter that is zero", async () => {
  const x = evenly(0, 7.25, 30);
  const data = table({ x, y: x.map((t) => 3 * Math.exp(-0.7 * t)) });
  const spare = await solve(
    `${data}param a = 2, k = 0.5, b = 1, m = 3\nfit y = a*exp(-k*x) + b*exp(-m*x)\nsolve lm`,
  );
  expect(spare.said("poorly-determined")).toMatchObject({ severity: "warning", text: "m" });
  const zeros = await solve(
    `${data}param a = 2, k = 0.5, q = 0.01, c = 1\nfit y = a*exp(-k*x - q*x^2) + c\nsolve lm`,
  );
  expect(zeros.codes).toEqual([]);
  expectDigits(zeros.of.q.value, 0, 12);
});

it("says why a derived value is missing, and lets the fit stand", async () => {
  const { run, of, said } = await solve("param a\nequation a = -4\nlet r = 1 + sqrt(a)");
  expect([run.status, of.r.value]).toEqual(["converged", null]);
  expect(said("not-finite")).toMatchObject({ severity: "info", text: "sqrt(a)" });
  expect(said("not-finite").message).toBe("r has no value: sqrt(a) is NaN, where a = -4.");
});

it("calls a leap onto a plateau divergence", async () => {
  const { codes, said } = await solve("param x = 1.2\nequation tanh(x) = 0\nsolve gauss-newton");
  expect([codes, said("diverging").message]).toEqual([["diverging"], expect.stringContaining("from 1.2")]);
});

it("accepts a root at which the slope is infinite", async () => {
  const { run, of } = await solve("param x = 1\nequation cbrt(x) = 0");
  expect(run.status).toBe("converged");
  expectDigits(of.x.value, 0);
});

it("sees no lost digits where equations merely differ in size", async () => {
  const { of, codes } = await solve(
    "param h in [0, inf], a in [0, inf], oh in [0, inf]\nequation h*oh = 1e-14\nequation h*a = 1.8e-5*(0.1 - a)\nequation h = a + oh",
  );
  expectDigits(of.oh.value, 1e-14 / of.h.value);
  expect(codes).toEqual([]);
});
