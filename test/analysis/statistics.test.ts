import { inv, multiply, transpose } from "mathjs";
import { describe, expect, it } from "vitest";
import { coverage, falseAlarms } from "../../bench/reliability/measures";
import { chiSquareTail, studentCritical, studentTail } from "../../src/numerics/distributions";
import { applyEdits } from "../../src/language/edits";
import { measured } from "../problems";
import { evenly, expectDigits, solve, table } from "../solving";

const X = [1, 2, 3, 4, 5, 6];
const Y = [5.1, 6.9, 9.2, 10.8, 13.3, 14.9];
const LINE = `${table({ x: X, y: Y })}param a, b\nlet at10 = a + 10*b\nfit y = a + b*x`;
const DESIGN = X.map((x) => [1, x]);
const INVERSE = inv(multiply(transpose(DESIGN), DESIGN));
const T4 = 2.7764451051977943;

it("has the quantiles and tails that have closed forms", () => {
  expectDigits(studentCritical(1), Math.tan(0.475 * Math.PI));
  expectDigits(studentCritical(2), 0.95 * Math.sqrt(2 / (1 - 0.95 ** 2)));
  for (const freedom of [0.5, 1.7, 3, 9, 40, 99, 150, 299, 300, 1000])
    expectDigits(studentTail(studentCritical(freedom), freedom), 0.025);
  expectDigits(studentCritical(1e9), 1.959963984540054, 8);
  expectDigits(chiSquareTail(7, 2), Math.exp(-3.5));
  expectDigits(chiSquareTail(7, 4), 4.5 * Math.exp(-3.5));
});

describe("a straight line", () => {
  it("has the covariance, intervals and criteria of the textbook", async () => {
    const { run, of } = await solve(LINE);
    const variance = run.rss / 4;
    INVERSE.flat().forEach((entry, k) => expectDigits(run.statistics.covariance.flat()[k], variance * entry));
    expectDigits(run.statistics.correlation[0][1], INVERSE[0][1] / Math.sqrt(INVERSE[0][0] * INVERSE[1][1]));
    expectDigits(of.at10.stderr, Math.sqrt(variance * multiply([1, 10], multiply(INVERSE, [1, 10]))));
    expectDigits(of.b.upper, of.b.value + T4 * of.b.stderr);
    const mean = Y.reduce((a, b) => a + b) / 6;
    expectDigits(run.statistics.rSquared, 1 - run.rss / Y.reduce((sum, y) => sum + (y - mean) ** 2, 0));
    expectDigits(run.statistics.aicc, 6 * Math.log(run.rss / 6) + 6 + 24 / 2);
    expectDigits(run.statistics.bic, 6 * Math.log(run.rss / 6) + 3 * Math.log(6));
    expect(run.statistics).toMatchObject({ errorConvention: "scatter", reducedChiSquare: null });
  });

  it("with known sigmas is not rescaled", async () => {
    const { run, of } = await solve(`${LINE} sigma 0.2`);
    expectDigits(of.b.stderr, 0.2 * Math.sqrt(INVERSE[1][1]));
    expectDigits(of.b.upper, of.b.value + 1.959963984540054 * of.b.stderr);
    expectDigits(run.statistics.chiSquarePValue, (1 + run.rss / 2) * Math.exp(-run.rss / 2));
    expect(run.statistics.errorConvention).toBe("known-sigma");
  });

  it.each(["", " sigma 0.2"])("has profile intervals equal to its linear ones%s", async (clause) => {
    const { runs } = await solve(`${LINE}${clause}\nsolve\nsolve with intervals = profile`);
    const [linear, profiled] = runs.map(({ parameters, derived }) =>
      [...parameters, ...derived].flatMap(({ lower, upper }) => [lower, upper]),
    );
    profiled.forEach((end, k) => expectDigits(end, linear[k], 8));
    expect(runs[1].profiles.map(({ name }) => name)).toEqual(["a", "b", "at10"]);
  });

  it("has bootstrap intervals near its linear ones, the same for the same seed", async () => {
    const { runs } = await solve(
      `${LINE} sigma 0.2\nsolve\n${["0", "0", "1"].map((seed) => `solve with intervals = bootstrap, seed = ${seed}`).join("\n")}`,
    );
    const [linear, first, again, other] = runs.map(({ parameters }) => parameters[1]);
    expect(Math.abs(first.lower - linear.lower)).toBeLessThan(0.3 * linear.stderr);
    expect(again.lower).toBe(first.lower);
    expect(other.lower).not.toBe(first.lower);
  });

  it("keeps its fit when the bootstrap is cancelled", async () => {
    let isBootstrapping = false;
    const monitor = {
      cancelled: () => isBootstrapping,
      progress: ({ task }) => (isBootstrapping = task === "Bootstrap"),
    };
    const { run, of } = await solve(`${LINE}\nsolve with intervals = bootstrap`, { monitor });
    expect([run.status, run.statistics.intervals]).toEqual(["stopped", "linear"]);
    expectDigits(of.b.upper, of.b.value + T4 * of.b.stderr);
  });
});

it("carries a profile interval through a formula exactly", async () => {
  const data = measured(evenly(0, 9, 12), (x) => 5 * Math.exp(-0.5 * x), 0.3);
  const { of } = await solve(
    `${data}param a, k\nlet half = log(2)/k\nfit y = a*exp(-k*x)\nsolve with intervals = profile`,
  );
  expectDigits(of.half.upper, Math.LN2 / of.k.lower, 7);
});

it("lets the profile of a square reach zero", async () => {
  const { of } = await solve(`${LINE}\nlet miss = (b - 1.95)^2\nsolve with intervals = profile`);
  expect(of.b.lower).toBeLessThan(1.95);
  expectDigits(of.miss.lower, 0, 9);
  expectDigits(of.miss.upper, (of.b.upper - 1.95) ** 2, 7);
});

it("perturbs an equation in the bootstrap, as the linear errors do", async () => {
  const { runs } = await solve(
    `${LINE} sigma 1\nequation (b - 2)/0.01 = 0\nsolve\nsolve with intervals = bootstrap`,
  );
  const [linear, resampled] = runs.map(({ parameters: [, b] }) => b.upper - b.lower);
  expectDigits(resampled, linear, 1);
});

describe("a loss", () => {
  const VALUES = [1.1, 0.8, 1.3, 0.9, 1.0, 1.2, 0.7, 9];
  const PARTIALS = {
    huber: (z) => (z <= 1 ? 1 : 1 / Math.sqrt(z)),
    soft_l1: (z) => 1 / Math.sqrt(1 + z),
    cauchy: (z) => 1 / (1 + z),
    tukey: (z) => (z <= 1 ? (1 - z) ** 2 : 0),
  };
  const reweighted = (slope, scaleAt) => {
    let level = 1;
    for (let round = 0; round < 500; round++) {
      const weights = VALUES.map((y) => slope(((y - level) / scaleAt(level)) ** 2));
      level = multiply(weights, VALUES) / weights.reduce((a, b) => a + b);
    }
    return level;
  };

  it.each(Object.keys(PARTIALS))("%s gives what reweighting gives, and rss stays plain", async (name) => {
    const { run, of, codes } = await solve(
      `${table({ y: VALUES })}param level = 1\nfit y = level loss ${name}(1)`,
    );
    expectDigits(
      of.level.value,
      reweighted(PARTIALS[name], () => 1),
    );
    expectDigits(
      run.rss,
      VALUES.reduce((sum, y) => sum + (y - of.level.value) ** 2, 0),
    );
    expect([of.level.stderr < Math.sqrt(run.rss / 7 / 8) / 4, codes]).toEqual([true, []]);
  });

  it("warns when it heeds only a minority of the rows", async () => {
    const { said } = await solve(`${table({ y: VALUES })}param level = 1\nfit y = level loss tukey(0.05)`);
    expect(said("outlier").text).toBe("loss tukey(0.05)");
  });

  it("takes its scale from the median absolute residual", async () => {
    const scaleAt = (level) => {
      const sizes = VALUES.map((y) => Math.abs(y - level)).sort((a, b) => a - b);
      return (1.345 * (sizes[3] + sizes[4])) / 2 / 0.6744897501960817;
    };
    expectDigits(
      (await solve(`${table({ y: VALUES })}param level\nfit y = level loss huber`)).of.level.value,
      reweighted(PARTIALS.huber, scaleAt),
      9,
    );
  });
});

describe("the residual checks", () => {
  it("name outliers that would mask each other, and their fix leaves out that row alone", async () => {
    const x = evenly(1, 20, 20).flatMap((place) => [place, place]);
    let row = 0;
    const text = `${measured(x, (place) => place + ([7, 30].includes(++row) ? 5 : 0), 0.1)}param a, b\nfit y = a + b*x`;
    const { message, fixes } = (await solve(text)).said("outlier");
    expect(message).toMatch(/row (7|30) .* row (7|30) /);
    expect((await solve(applyEdits(text, fixes[0].edits))).run.dof).toBe(37);
  });

  it("see a pattern whatever the order of rows, and none in sorted replicates", async () => {
    const shuffled = evenly(0, 29, 30).map((k) => (k * 7) % 30);
    expect(
      (await solve(`${measured(shuffled, (x) => x + 0.01 * x * x, 0.1)}param a, b\nfit y = a + b*x`)).codes,
    ).toEqual(["residual-pattern"]);
    const x = [1, 2, 3].flatMap((place) => Array(15).fill(place));
    expect(
      (
        await solve(
          `${table({ x, y: x.map((place, row) => place + 0.01 * (row % 15)) })}param a, b\nfit y = a + b*x`,
        )
      ).codes,
    ).toEqual([]);
  });

  it.each([
    [0.001, "more"],
    [100, "less"],
  ])("tell sigmas of %d from the scatter", async (sigma, word) => {
    expect((await solve(`${LINE} sigma ${sigma}`)).said("chi-square").message).toContain(word);
  });

  it("are not made for equations", async () => {
    expect((await solve("param a\nequation a*i = i^2 for i in 1..40")).codes).toEqual(["inconsistent"]);
  });
});

describe("on simulated good fits", () => {
  it("warnings are rare", async () => {
    for (const count of Object.values(await falseAlarms(1000, 7))) expect(count).toBeLessThanOrEqual(1);
  });

  it("95% intervals cover the truth about 95% of the time", async () => {
    expect(Math.abs((await coverage("linear", 500, 7)).share - 0.95)).toBeLessThan(0.02);
  });
});
