// The search sees a sample of the rows, which must hide neither a short part of the problem nor a faint feature.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/api";
import { Formulation } from "../../src/model/formulation";
import { normalDeviate, seededRandom } from "../../src/numerics/random";
import { NO_MONITOR, counterFor } from "../../src/run/monitor";
import { bell, noisyColumns } from "../problems";
import { evenly, expectDigits, load, table } from "../solving";

const { exp, sin } = Math;

const noisy = (count, curve, deviation = 0.05) => noisyColumns(evenly(0, 10, count), curve, deviation);

/** With no start, `auto` must end where `lm` does from the truth. */
async function expectFound(truth, problem, options) {
  const starts = Object.entries(truth).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  const [known] = (await solve(`param ${starts}\n${problem}\nsolve lm`, options)).runs;
  const [found] = (await solve(`param ${Object.keys(truth)}\n${problem}`, options)).runs;
  expect([known.status, found.status]).toEqual(["converged", "converged"]);
  found.parameters.forEach(({ value }, k) => expectDigits(value, known.parameters[k].value, 7));
}

describe("auto, beside a large table,", () => {
  it.each([2.3, 4.1, 5.7])("finds a wave of frequency %d in a small second one", (w) =>
    expectFound(
      { a: 2, k: 0.4, w, p: 0.5 },
      'data big "b"\ndata small "s"\nfit y = a*exp(-k*x) from big\nfit y = a*sin(w*x + p) from small',
      {
        tables: {
          big: noisy(40_000, (x) => 2 * exp(-0.4 * x)),
          small: noisy(40, (x) => 2 * sin(w * x + 0.5)),
        },
      },
    ),
  );

  it("gives an equation no more weight than it has", () =>
    expectFound({ h: 3, c: 8 }, "fit y = h*exp(-(x - c)^2/0.25)\nequation 10*(c - 2) = 0", {
      data: noisy(30_000, (x) => bell(x, 2, 0.35) + 3 * bell(x, 8, 0.35)),
    }));

  it.each([300, 3000, 40_000])(
    "lets a family of equations decide the order of like terms, on %d rows",
    (rows) => {
      const [h, c] = [
        [2, 1.4, 2.2, 2.9],
        [8.5, 4, 6.3, 1.5],
      ];
      return expectFound(
        { "h[1..4]": h, "c[1..4]": c },
        "let near = [8.3, 4.1, 6.5, 1.4]\nequation 0.1*(c[i] - near[i]) = 0 for i in 1..4\n" +
          "fit y = sum(h[j]*exp(-(x - c[j])^2/0.25) for j in 1..4)",
        { data: noisy(rows, (x) => c.reduce((sum, centre, j) => sum + h[j] * bell(x, centre, 0.35), 0)) },
      );
    },
  );

  it("gives each small group of it its own frequency", async () => {
    const frequencies = [1.7, 4.4, 3.1];
    const groups = [40_000, 40, 41].map((rows, k) => noisy(rows, (x) => 2 * sin(frequencies[k] * x + 0.5)));
    const data = {
      x: groups.flatMap(({ x }) => x),
      y: groups.flatMap(({ y }) => y),
      g: groups.flatMap(({ x }, k) => x.map(() => k)),
    };
    const [run] = (await solve("param w per g, p per g, a per g\nfit y = a*sin(w*x + p)", { data })).runs;
    frequencies.forEach((w, k) => expect(run.parameters[k].value).toBeCloseTo(w, 1));
  });

  it("finds the peak of a small group, where another column has more groups", async () => {
    const centres = [2.8, 6.1, 4.3];
    const groups = [20_000, 16, 17].map((rows, k) =>
      noisy(rows, (x) => 5 * bell(x, centres[k], 0.5) + 3 * bell(x, 9.5, 0.3)),
    );
    const [x, y] = ["x", "y"].map((name) => groups.flatMap((group) => group[name]));
    const data = {
      x,
      y,
      g: groups.flatMap((group, k) => group.x.map(() => k)),
      h: x.map((_, row) => row % 8),
    };
    const [run] = (
      await solve(
        "param m in [0, 20] per g, a, s, b per h\nfit y = a*exp(-((x - m)/s)^2) + b*exp(-((x - 9.5)/0.3)^2/2)",
        { data },
      )
    ).runs;
    centres.forEach((centre, k) => expect(run.parameters[k].value).toBeCloseTo(centre, 1));
  });
});

describe("auto, on a sample,", () => {
  it.each([1.3, 2.5, 3.7, 7.9])("looks again for a faint bump at %d", (m) =>
    expectFound({ a: 1, m }, "fit y = a*exp(-((x - m)/0.08)^2)", {
      data: noisy(5000, (x) => exp(-(((x - m) / 0.08) ** 2)), 1),
    }),
  );

  it("lists the other minima at their cost on all rows", async () => {
    const data = noisy(100_000, (x) => 2 * bell(x, 3, 0.3) + bell(x, 7, 0.3));
    const problem = "fit y = a*exp(-((x - m)/0.3)^2/2)";
    const [{ search }] = (await solve(`param a, m\n${problem}`, { data })).runs;
    const [{ rss }] = (await solve(`param a = 1, m = 7\n${problem}\nsolve lm`, { data })).runs;
    expect(search.minima[1].rss / rss).toBeCloseTo(1, 1);
  });
});

describe("a sample", () => {
  // Every residual of a part is the same, so any rows of it, rightly weighted, give its sum exactly.
  const g = [...new Array(5000).fill(1), ...new Array(12).fill(2), ...new Array(150).fill(3)];
  const text = `${table({ g, y: g })}param a per g, b\nfit y = a\nequation b = 7\npenalty b for i in 1..9`;
  const x = Float64Array.of(0, -10, 0, 3);

  it.each([[[400]], [[2000, 400]], [[30]]])(
    "of %j rows comes to its share of the whole sum",
    async (sizes) => {
      const whole = new Formulation((await load(text)).built.model, counterFor(NO_MONITOR)).objective({
        alpha: 4,
      });
      const sample = sizes.reduce((rows, most) => rows.sample(most), whole);
      expectDigits(
        sample.cost(x) / sample.share,
        5000 + 12 * 12 ** 2 + 150 * 3 ** 2 + 4 ** 2 + 4 * 9 * 3 ** 2,
      );
      expect(sample.count).toBeLessThanOrEqual(1.5 * sizes.at(-1));
    },
  );
});

describe("auto, where a sample or least squares alone would mislead,", () => {
  function drawn(seed, rows, curveAt, deviation, wildShare = 0) {
    const random = seededRandom(seed);
    const place = random();
    const x = Array.from({ length: rows }, (_, row) => (10 * row) / rows);
    const y = x.map(
      (own) =>
        curveAt(own, place) + deviation * normalDeviate(random) + (random() < wildShare ? 8 * random() : 0),
    );
    return { data: table({ x, y }), place };
  }
  const peak = (x, centre, width) => Math.exp(-(((x - centre) / width) ** 2));
  const placeIn = async (text) =>
    (await solve(text)).runs[0].parameters.find(({ name }) => name === "t").value;
  const PEAK = "param a, b, t, w\nfit y = b + a*exp(-((x - t)/w)^2)";

  it("puts a step between the right two of all the rows", async () => {
    const { data, place } = drawn(0, 20_000, (x, at) => (x < 2 + 6 * at ? 1 : 3), 0.2);
    const step = await placeIn(`${data}param a, b, t\nfit y = x < t ? a : b`);
    expect(Math.abs(step - 2 - 6 * place)).toBeLessThan(10 / 20_000);
  });

  it("prefers a narrow peak to the broad one that the sample shows", async () => {
    const { data, place } = drawn(
      4,
      6000,
      (x, at) => 1 + 2 * peak(x, 1 + 8 * at, 0.012) + 0.075 * peak(x, 5, 0.6),
      0.05,
    );
    expect(await placeIn(data + PEAK)).toBeCloseTo(1 + 8 * place, 2);
  });

  it.each([5, 6, 8])("finds a peak under 30%% of outliers, seed %i", async (seed) => {
    const { data, place } = drawn(seed, 60, (x, at) => 1 + 2 * peak(x, 2 + 6 * at, 0.8), 0.05, 0.3);
    expect(await placeIn(`${data}${PEAK} loss tukey`)).toBeCloseTo(2 + 6 * place, 1);
  });
});
