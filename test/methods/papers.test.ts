import { describe, expect, it, vi } from "vitest";
import { TABLE_1982, TABLE_1995, compare, totals } from "../../bench/papers/tables";
import { DOUBLE_ALGEBRA } from "../../src/methods/papers/doubles";
import { expectDigits, solve } from "../solving";

const SYSTEM =
  "param u = 1.9, v = 1.5\nequation u^2 + v^2 = 2\nequation exp(u - 1) + v^3 = 2\nequation u*v = 1\n";

describe("the first step follows the formula, worked by hand for x² = 2 from 2", () => {
  // F = 2, J = 4, g = 8, B = 16, S = 4.
  it.each([
    ["gauss-newton", 2 - 2 / 4],
    ["gauss-newton with damping = 0.5", 2 - 1 / 4],
    ["newton", 2 - 8 / 20],
    ["midpoint", 2 - 2 / (2 * (2 - 0.5 * (8 / 16)))],
    ["midpoint with mu = 0, gamma = gradient", 2 - 8 / 24],
    ["midpoint with operator = fixed-point", 2 - 2 / (2 * (2 - 0.5 * 2))],
    ["two-step-secant with offset = 1", 2 - 2 / 5],
    ["pseudoinverse with shift = initial, xi = 0.25", 2 - 8 / 20],
    ["pseudoinverse with shift = residual, xi = 0.5", 2 - 8 / 17],
    ["autoregularized with epsilon0 = 3, alpha = 1", 2 - 10 / 20],
    ["autoregularized with epsilon0 = 4, compensated = true", 2 - (8 + (4 * 8) / 20) / 20],
    ["autoregularized with epsilon0 = 4, hessian = true", 2 - 8 / 24],
    ["autoregularized with epsilon0 = 4, averaging = none", 2 - 2 / 8],
  ])("%s", async (method, first) => {
    expectDigits(
      (await solve(`param x = 2\nequation x^2 = 2\nsolve ${method}`)).run.history[1].parameters[0],
      first,
      14,
    );
  });

  it("two-step takes its second Jacobian at θ", async () => {
    const theta = 1.5 - (0.5 * 0.25) / 4;
    expectDigits(
      (await solve("param x = 2\nequation x^2 = 2\nsolve two-step")).run.history[2].parameters[0],
      1.5 - 0.25 / (2 * theta),
      14,
    );
  });
});

describe("costs are as the papers claim", () => {
  it.each([
    ["gauss-newton", 1],
    ["two-step", 1],
    ["midpoint", 2],
    ["two-step-secant", 0],
  ])("%s takes %d Jacobians and one factorisation an iteration", async (method, jacobians) => {
    const factor = vi.spyOn(DOUBLE_ALGEBRA, "factor");
    const { run } = await solve(`${SYSTEM}solve ${method}`);
    expect([run.evaluations.jacobian, factor.mock.calls.length]).toEqual([
      jacobians * run.iterations,
      run.iterations,
    ]);
    factor.mockRestore();
  });

  it("two-step evaluates the residuals once an iteration", async () => {
    const { run } = await solve(`${SYSTEM}solve two-step`);
    expect(run.evaluations.residual).toBe(run.iterations);
  });

  it("two-step-secant finds a root that lies on a kink", async () => {
    const { run, of } = await solve(
      "param u = 1.3, v = 2.4\nequation abs(u - 1) + 3*u + v = 5\nequation u*v + abs(v - 2) + v = 4\nsolve two-step-secant",
    );
    expect(run.status).toBe("converged");
    expectDigits(of.u.value, 1);
    expectDigits(of.v.value, 2);
  });
});

describe("the printed tables", () => {
  it("of 1995 are matched in total and in order", async () => {
    const rows = await compare(TABLE_1995.rows);
    const [ours, printed] = [totals(rows, "ours"), totals(rows, "printed")];
    expect(printed).toEqual([277, 214, 132, 171]);
    ours.forEach((total, k) =>
      expect(Math.abs(total / printed[k] - 1), `${ours}`).toBeLessThanOrEqual(k === 0 ? 0.3 : 0.15),
    );
    expect(
      TABLE_1995.methods.toSorted(
        (a, b) => ours[TABLE_1995.methods.indexOf(a)] - ours[TABLE_1995.methods.indexOf(b)],
      ),
    ).toEqual(["two-step", "midpoint", "gauss-newton", "newton"]);
  });

  it("of 1982 are matched within one step", async () => {
    for (const { ours, printed } of await compare(TABLE_1982.rows))
      ours.forEach((count, k) => expect(Math.abs(count - printed[k])).toBeLessThanOrEqual(1));
  });
});

it("follows the trajectory that has a closed form", async () => {
  // dx/dt = −x/(1 + 1/t), so x = e^(1 − t)·(1 + t)/2.
  const { run, of } = await solve(
    "param x = 1\nequation x = 0\nsolve trajectory with epsilon0 = 1, until = 3",
  );
  expect(run.status).toBe("stopped");
  expectDigits(of.x.value, 2 * Math.exp(-2), 6);
});

it("gives each method its own columns", async () => {
  const { runs } = await solve(
    `${SYSTEM}solve pseudoinverse with shift = current, inverse = schulz, damping = adaptive\nsolve autoregularized`,
  );
  expect(runs.map(({ history }) => Object.keys(history[1].details))).toEqual([
    ["step length", "shift", "‖I − MD‖"],
    ["ε"],
  ]);
});

describe("digits", () => {
  it.each(["gauss-newton", "midpoint", "two-step", "two-step-secant"])(
    "%s gives √2 to 50 places",
    async (method) => {
      const { of } = await solve(`param x = 1\nequation x^2 = 2\nsolve ${method} with digits = 50`);
      expect(of.x.digits).toBe("1.4142135623730950488016887242096980785696718753769");
    },
  );

  it("gives log 2 to 40 places through exp, of either sign", async () => {
    const { of } = await solve(
      "param u = 1, v = -1\nequation exp(u) = 2\nequation expm1(v) = -0.5\nsolve two-step with digits = 40",
    );
    expect([of.u.digits, of.v.digits]).toEqual([
      "0.6931471805599453094172321214581765680755",
      "-0.6931471805599453094172321214581765680755",
    ]);
  });

  it("reads decimals, pi and loops exactly", async () => {
    const { of } = await solve(
      "param v[1..2] = 1\nequation sum(0.1*v[1] for j in 1..30) = 1\nequation v[2] = pi\nsolve gauss-newton with digits = 30",
    );
    expect([of["v[1]"].digits, of["v[2]"].digits]).toEqual([
      "0.333333333333333333333333333333",
      "3.14159265358979323846264338328",
    ]);
  });

  it("shows the orders 2 and 1 + √2", async () => {
    const lines = ["gauss-newton", "two-step", "two-step-secant"].map(
      (method) => `solve ${method} with digits = 300, analysis = true`,
    );
    const { runs } = await solve(SYSTEM + lines.join("\n"));
    [2, 1 + Math.SQRT2, 1 + Math.SQRT2].forEach((order, k) =>
      expect(runs[k].analysis.order).toBeCloseTo(order, 1),
    );
  });

  it("reports divergence too", async () => {
    expect(
      (await solve("param x = 2\nequation atan(x) = 0\nsolve gauss-newton with digits = 30")).codes,
    ).toEqual(["diverging"]);
  });
});

it("takes the pseudoinverse's steps by Schulz's iteration where rank is lacking", async () => {
  const lines = ["exact", "schulz"]
    .map((inverse) => `solve pseudoinverse with inverse = ${inverse}`)
    .join("\n");
  const { runs } = await solve(
    `param u = 1, v = 0.3, w = 0.7\nequation u + 2*v + 3*w = 1\nequation u*u - v/3 = 4\n${lines}`,
  );
  runs[1].parameters.forEach(({ value }, k) => expectDigits(value, runs[0].parameters[k].value, 7));
});
