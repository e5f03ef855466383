// What every method owes its user, however it steps.
import { describe, expect, it } from "vitest";
import { METHOD_NAMES } from "../../src/language/catalog/methods";
import { OPTIONS } from "../../src/language/catalog/options";
import { evenly, expectDigits, solve, table } from "../solving";

const VARIANTS = [
  ...METHOD_NAMES,
  ...METHOD_NAMES.filter((name) => name !== "auto" && name !== "lm").flatMap((name) => [
    `${name} with damping = golden`,
    `${name} with damping = adaptive`,
  ]),
  "midpoint with gamma = gradient",
  "pseudoinverse with shift = geometric, inverse = schulz",
  "pseudoinverse with shift = residual",
  "autoregularized with compensated = true",
  "autoregularized with hessian = true",
  "autoregularized with warmup = 2",
];

const ROOT =
  "param u = 1.2, v = 0.9\nequation u^2 + v^2 = 2\nequation exp(u - 1) + v^3 = 2\nequation u*v = 1\n";
const LINE = `${table({ x: [1, 2, 3, 4], y: [5.1, 6.9, 9.2, 10.8] })}param a = 3, b = 2\nfit y = a + b*x\n`;

// Errors that are orthogonal to both columns of the Jacobian leave the minimum exactly at the truth.
function decayWithKnownMinimum() {
  const x = evenly(0, 3, 4);
  const [a, k] = [2, 0.5];
  const y = x.map(
    (place, row) => a * Math.exp(-k * place) + 0.01 * [1, -1, -1, 1][row] * Math.exp(k * place),
  );
  return `${table({ x, y })}param a = 2.2, k = 0.45\nfit y = a*exp(-k*x)\n`;
}

describe.each(VARIANTS)("%s", (method) => {
  const withOption = (option) => `solve ${method}${method.includes("with") ? "," : " with"} ${option}`;

  it("finds a root to ten digits, and keeps a history of it", async () => {
    const { run, of, diagnostics } = await solve(`${ROOT}solve ${method}`);
    expect([run.status, diagnostics]).toEqual(["converged", []]);
    expectDigits(of.u.value, 1);
    expectDigits(of.v.value, 1);
    expect(run.history.map(({ iteration }) => iteration)).toEqual([...Array(run.iterations + 1).keys()]);
    expect(run.history[0]).toMatchObject({ parameters: [1.2, 0.9], stepNorm: null });
    expect(run.history.at(-1).parameters).toEqual([of.u.value, of.v.value]);
    expect(JSON.parse(JSON.stringify(run))).toEqual(run);
  });

  it("fits a line, with the textbook errors", async () => {
    const { run, of } = await solve(`${LINE}solve ${method}`);
    expectDigits(of.a.value, 3.15);
    expectDigits(of.b.stderr, Math.sqrt(0.082 / 2 / 5), 8);
    expect(run.dof).toBe(2);
  });

  it("reaches ten digits at a nonzero residual", async () => {
    const { of } = await solve(`${decayWithKnownMinimum()}solve ${method}`);
    expectDigits(of.a.value, 2);
    expectDigits(of.k.value, 0.5);
  });

  if (method !== "auto")
    it("stops where the tolerance holds", async () => {
      const { run } = await solve(ROOT + withOption("gradient_tolerance = 1e-3"));
      expect(run.reason).toContain("‖g‖");
      expect(run.history.findIndex(({ gradientNorm }) => gradientNorm <= 1e-3)).toBe(run.iterations);
    });

  it("can be cancelled, and keeps its best point", async () => {
    const seen = [];
    const monitor = { cancelled: () => seen.length >= 2, iteration: (record) => seen.push(record) };
    const { run } = await solve(`${ROOT}solve ${method}`, { monitor });
    expect(run.status).toBe("stopped");
    expectDigits(run.rss, Math.min(...seen.map(({ rss }) => rss)));
    expect(run.parameters[0].stderr).toBeNull();
  });

  it("points at what is not finite", async () => {
    const result = await solve(
      `${table({ x: [1, 0, 2], y: [1, 2, 3] })}param a = 1\nfit y = a*log(x)\nsolve ${method}`,
    );
    expect([result.run.status, result.said("not-finite").text]).toEqual(["failed", "log(x)"]);
  });

  if (method !== "auto")
    it("fails at its limit of iterations, and on a saddle", async () => {
      const limited = await solve(ROOT + withOption("max_iterations = 1"));
      expect([limited.run.status, limited.run.iterations, limited.codes]).toEqual([
        "failed",
        1,
        ["iteration-limit"],
      ]);
      const saddle = await solve(
        `param a = 0, b = 0\nequation a*b = 1\nequation a = b\n${withOption(method.includes("secant") ? "gradient_tolerance = 1" : "seed = 0")}`,
      );
      expect([saddle.run.status, saddle.codes]).toEqual(["failed", ["saddle"]]);
    });
});

it.each(Object.entries(OPTIONS).filter(([, entry]) => entry.default !== undefined))(
  "the catalog's default for %s is the one in force",
  async (name, entry) => {
    const companions = {
      samples: "intervals = bootstrap",
      seed: "intervals = bootstrap",
      xi: "shift = current",
      max_iterations: "damping = 1e-4",
    };
    const method = entry.methods.includes("gauss-newton") ? "gauss-newton" : entry.methods[0];
    const lineWith = (...settings) =>
      `solve ${method} with ${["step_tolerance = 1e-9", companions[name], ...settings].filter(Boolean).join(", ")}\n`;
    const { runs } = await solve(
      decayWithKnownMinimum() + lineWith() + lineWith(`${name} = ${entry.default}`),
    );
    expect([runs[0].history, runs[0].parameters]).toEqual([runs[1].history, runs[1].parameters]);
  },
);
