import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { searchPlots } from "../../src/result/display/search";
import { evenly, solve, table } from "../solving";

const x = evenly(0, 5, 30);
const wobble = (i) => 0.05 * Math.sin(7 * i * i);
const data = (curve) => table({ x, y: x.map((value, i) => curve(value) + wobble(i)) });

describe("the history of auto", () => {
  it.each([
    ["a linear model", `${data((t) => 7 - 3 * t)}param a, b\nfit y = a + b*x`],
    ["a decay", `${data((t) => 7 * Math.exp(-t))}param a, k\nfit y = a*exp(-k*x)`],
    ["a step", `${data((t) => (t < 2 ? 3 : 8))}param a, b, c\nfit y = x < c ? a : b`],
    ["a robust fit", `${data((t) => 7 * Math.exp(-t))}param a, k\nfit y = a*exp(-k*x) loss huber`],
  ])("shows a descent for %s with no starts", async (_, text) => {
    const { run } = await solve(text);
    expect(run.status).toBe("converged");
    expect(run.history[0].rss).toBeGreaterThan(1.001 * run.rss);
  });

  it("comes with the progress of the search, which ends at the answer", async () => {
    const { run } = await solve(`${data((t) => Math.sin(9 * t))}param w, p\nfit y = sin(w*x + p)`);
    const [{ layers }] = searchPlots(run);
    expect(layers[0].x).toEqual(layers[0].x.toSorted((a, b) => a - b));
    expect(layers[0].y).toEqual(layers[0].y.toSorted((a, b) => b - a));
    expect(layers[0].y.at(-1)).toBeCloseTo(Math.log10(run.rss), 5);
  });
});

describe("the order in a comparison", () => {
  const orders = async (name) =>
    (await solve(readFileSync(`examples/papers/${name}.lsq`, "utf8"))).runs.map((run) => run.analysis.order);

  it("is absent where a line search ends the run before the steps settle", async () => {
    expect(await orders("1995-rosenbrock")).toEqual([null, null, null, null]);
  });

  it("is 1 at Powell's singular root", async () => {
    expect(await orders("1995-powell")).toEqual(Array(4).fill(expect.closeTo(1, 2)));
  });
});
