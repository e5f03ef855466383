// Each stage of `auto` by itself, on a problem where that stage decides the outcome.
import { describe, expect, it } from "vitest";
import { inCanonicalForm } from "../../src/search/stages/canonicalize";
import { needsMoreRows, searchMoreRows } from "../../src/search/stages/more-rows";
import { searchAndRefine } from "../../src/search/stages/refine";
import { findRivals } from "../../src/search/stages/rival";
import { searchGroups } from "../../src/search/stages/search-groups";
import { multistartOn } from "../../src/search/stages/search-sample";
import { reasonToSkip } from "../../src/search/stages/skip-rules";
import { bell, measured } from "../problems";
import { evenly, table } from "../solving";
import { contextOf } from "./context";

const point = (...values) => Float64Array.from(values);
const wave = measured(evenly(0, 10, 80), (x) => 2 * Math.sin(3.7 * x), 0.05);

describe("the run from the given start", () => {
  it("needs starts for the nonlinear parameters alone", async () => {
    const { given } = await contextOf(`${wave}param a, w = 3.6\nfit y = a*sin(w*x)`);
    expect(given().x[1]).toBeCloseTo(3.7, 2);
    expect((await contextOf(`${wave}param a = 2, w\nfit y = a*sin(w*x)`)).given()).toBeUndefined();
  });

  it("goes on past a saddle", async () => {
    const { given } = await contextOf("param u = 0\nequation u^2 = 4");
    expect(Math.abs(given().x[0])).toBeCloseTo(2, 10);
  });
});

describe("the rules that skip the search", () => {
  const noise = measured(evenly(0, 5, 20_000), (x) => Math.exp(-x), 0.05);
  it.each([
    ["linear", `${wave}param a, b\nfit y = a + b*x`],
    ["exact", "param u = 1\nequation exp(u) = 4"],
    ["only-noise", `${noise}param a, k = 1.2\nfit y = a*exp(-k*x)`],
    [undefined, `${wave}param a, w = 1\nfit y = a*sin(w*x)`],
  ])("gives %s", async (reason, text) => {
    const { context, sample, given } = await contextOf(text);
    expect(reasonToSkip(context, sample, given())).toBe(reason);
  });
});

describe("the search on the sample", () => {
  it("finds a frequency by multistart", async () => {
    const { context, sample } = await contextOf(`${wave}param a, w\nfit y = a*sin(w*x)`);
    const multistart = multistartOn(context, sample);
    multistart.run();
    expect(Math.abs(multistart.minima[0].x[1])).toBeCloseTo(3.7, 2);
  });

  it("mends the one group that fits badly", async () => {
    const x = [...evenly(0, 10, 60), ...evenly(0, 10, 60)];
    const data = table({
      g: x.map((_, row) => (row < 60 ? "a" : "b")),
      x,
      y: x.map((place, row) => Math.sin((row < 60 ? 2 : 5) * place) + 0.01 * Math.cos(row * row)),
    });
    const { context, sample } = await contextOf(`${data}param w per g\nfit y = sin(w*x)`);
    const multistart = multistartOn(context, sample);
    multistart.descendFrom(point(2, 1));
    searchGroups(multistart);
    expect([...multistart.minima[0].x]).toEqual([expect.closeTo(2, 2), expect.closeTo(5, 2)]);
  });
});

describe("refining and ranking", () => {
  it("replaces a worse minimum beside the start", async () => {
    const { context, sample, given } = await contextOf(`${wave}param a, w = 1\nfit y = a*sin(w*x)`);
    const own = given();
    const { best, rejected } = searchAndRefine(context, sample, own, []);
    expect(best.x[1]).toBeCloseTo(3.7, 2);
    expect(rejected).toEqual([own]);
  });

  it("asks for more rows where the residuals have a pattern", async () => {
    const line = (curve) => `${measured(evenly(0, 5, 2000), curve, 0.01)}param a, k = 1\nfit y = a*exp(-k*x)`;
    for (const [curve, needs] of [
      [(x) => Math.exp(-x), false],
      [(x) => Math.exp(-x) + 0.2 * bell(x, 3, 0.05), true],
    ]) {
      const { context, sample, given } = await contextOf(line(curve));
      const first = { sample, starts: 0, best: given(), others: [], rejected: [] };
      expect(needsMoreRows(context, first)).toBe(needs);
      const { count } = searchMoreRows(context, first.best, first).sample.problem.objective;
      expect(count).toBeGreaterThan(sample.problem.objective.count);
    }
  });

  it("names a second root as a rival", async () => {
    const { context, sample } = await contextOf("param u\nequation (u - 1)*(u + 3) = 0");
    const ranking = searchAndRefine(context, sample, undefined, [point(1)]);
    expect(findRivals(context, ranking, undefined)[0].x[0] + ranking.best.x[0]).toBeCloseTo(-2, 6);
  });
});

it("moves a fit to its canonical form", async () => {
  const { context, sample } = await contextOf(`${wave}param a, w\nfit y = a*sin(w*x)`);
  const mirrored = context.host.solveFrom(context.problem, point(-2, -3.7), "search");
  expect([...inCanonicalForm(context, sample.forms, mirrored).x]).toEqual([
    expect.closeTo(2, 1),
    expect.closeTo(3.7, 2),
  ]);
});
