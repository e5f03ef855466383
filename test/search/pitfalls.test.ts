// Whole runs on the generated pitfalls and combinations of features, and what the report says about a search.
import { describe, expect, it } from "vitest";
import { PITFALLS } from "../../bench/reliability/pitfalls";
import { combinationTrial, pitfallTrial } from "../../bench/reliability/trials";
import { measured } from "../problems";
import { evenly, expectDigits, solve } from "../solving";

it.each(PITFALLS.map(({ name }, index) => [name, index]))("avoids the pitfall: %s", async (_, index) => {
  expect((await pitfallTrial(index, 1)).fault).toBeUndefined();
});

it.each([7, 14, 29, 31])("reaches the minimum with the features of combination %d", async (index) => {
  expect((await combinationTrial(index, 1)).fault).toBeUndefined();
});

describe("under a loss", () => {
  const line = measured(evenly(0, 1, 41), (x) => 1 + 3 * x + (x === 0.25 || x === 0.75 ? 20 : 0), 0.02);

  it("a linear fit lists its one minimum, with both its sum of squares and its objective", async () => {
    const { run } = await solve(`${line}param a, b\nfit y = a + b*x loss huber`);
    expect(run.search.notes.join(" ")).not.toContain("0 starts");
    expect(run.search.minima).toHaveLength(1);
    expectDigits(run.search.minima[0].rss, run.rss);
    expectDigits(run.search.minima[0].objective, run.objective);
  });

  it.each(["auto", "lm"].flatMap((method) => ["huber", "tukey"].map((loss) => [method, loss])))(
    "outliers do not choose α: %s, %s",
    async (method, loss) => {
      const { of } = await solve(
        `${line}param a, b\nfit y = a + b*x loss ${loss}\nsolve ${method} with alpha = gcv`,
      );
      expectDigits(of.b.value, 3, 1.7);
    },
  );
});

it("mentions the neighbouring orders that noisy fringes cannot rule out", async () => {
  const data = measured(evenly(1300, 1304, 100), (x) => Math.cos((4 * Math.PI * 1e6) / x), 0.2);
  const { diagnostics } = await solve(`${data}param a, d\nfit y = a*cos(4*pi*d/x)`);
  expect(diagnostics.filter(({ code }) => code === "other-minimum").length).toBeGreaterThan(1);
});

it("offers to fix a coefficient of a formula that any scale satisfies", async () => {
  const result = await solve(
    `${measured(evenly(1, 9, 9), (x) => 2 * x, 0.01)}param a, b, c\nfit a*x + b*y + c = 0`,
  );
  expect(result.run.status).toBe("failed");
  expect(result.said("trivial-solution").fixes[0].title).toMatch(/^Fix [ab] at 1$/);
});

it("says only that no solution of nonlinear equations was found", async () => {
  expect((await solve("param u\nequation u^2 + 1 = 0")).said("inconsistent").message).toContain("was found");
});

it("prefers the longest period among the aliases of a sawtooth", async () => {
  const data = measured(evenly(0, 30, 90), (x) => 2 * (x / 3.3 - Math.floor(x / 3.3)), 0.02);
  expectDigits(
    (await solve(`${data}param a, period\nfit y = a*(x/period - floor(x/period))`)).of.period.value,
    3.3,
    3,
  );
});
