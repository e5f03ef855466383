import { describe, expect, it } from "vitest";
import type { BasinMap, MapRequest } from "../../src/result/plots";
import { basinPlots } from "../../webview/maps/basin-plot";
import { contourLevels, contourPlot } from "../../webview/maps/contour-plot";
import { mapRequest, referenceRun, withEnd } from "../../webview/maps/plane";
import { estimate, record, run } from "../result/fixtures";

const SQUARE: MapRequest = {
  xParameter: 0,
  yParameter: 1,
  xRange: [-4, 4],
  yRange: [0, 8],
  at: [0, 0],
  size: 64,
};

describe("the rectangle of a map", () => {
  const path = (...points: number[][]) => points.map((parameters, i) => record(i, 1, { parameters }));

  it("holds the start and the solution, but does not follow a run to infinity", () => {
    const solved = run({ history: path([-3, 0], [2, 1]) });
    const lost = run({ status: "failed", history: path([-3, 0], [1e9, 1e9]) });
    const { xRange, at } = mapRequest([lost, solved], referenceRun([lost, solved], 0), {});
    expect(at).toEqual([2, 1]);
    expect(xRange[0]).toBeLessThan(-3);
    expect(xRange[1]).toBeGreaterThan(2);
    expect(xRange[1]).toBeLessThan(10);
  });

  it("has a width where a parameter never moved", () => {
    const still = run({
      parameters: [estimate("a", 0, null), estimate("b", 1e-9, null)],
      history: path([0, 1e-9]),
    });
    const { xRange, yRange } = mapRequest([still], still, {});
    expect(xRange[1] - xRange[0]).toBeGreaterThan(1);
    expect(yRange).toEqual([-1e-9, 3e-9]);
  });

  it("follows chosen names, and forgets a name that is gone together with its range", () => {
    const settings = { x: { name: "gone", range: [70, 80] }, y: { name: "a", range: [5, 6] } } as const;
    const request = mapRequest([run()], run(), settings);
    expect(request).toMatchObject({ xParameter: 1, yParameter: 0, yRange: [5, 6] });
    expect(request.xRange).not.toEqual([70, 80]);
  });

  it("stays in order whatever is typed", () => {
    expect(withEnd([0, 2], 0, "-1e1")).toEqual([-10, 2]);
    expect(withEnd([0, 2], 0, "5")).toEqual([5, 7]);
    expect(withEnd([0, 2], 1, "0")).toEqual([-2, 0]);
    expect(["", "x", "Infinity"].map((text) => withEnd([0, 2], 1, text))).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe("contours", () => {
  it("of a round bowl are circles about its centre, with the radii of their levels", () => {
    const rss = Array.from({ length: 64 * 64 }, (_, cell) => {
      const [x, y] = [-4 + ((cell % 64) + 0.5) / 8, (Math.floor(cell / 64) + 0.5) / 8];
      return (x - 1) ** 2 + (y - 3) ** 2;
    });
    const areas = contourPlot([run()], SQUARE, { request: SQUARE, rss }).layers.filter(
      (layer) => layer.kind === "area",
    );
    const inner = contourLevels(rss).slice(0, 5);
    expect(inner).toHaveLength(5);
    inner.forEach((level, index) => {
      for (const [x, y] of areas[index].rings[0])
        expect(Math.hypot(x - 1, y - 3)).toBeCloseTo(Math.sqrt(level), 1);
    });
  });

  it("are absent where the surface is flat or undefined", () => {
    expect(contourLevels([5, 5, 5, 5])).toEqual([]);
    expect(contourLevels([null, null])).toEqual([]);
  });
});

describe("basins", () => {
  const [left, right] = [-2, 2].map((x) => ({ parameters: [x, 1], rss: 0 }));
  const map = (minima: BasinMap["minima"], destination: BasinMap["destination"]): BasinMap => ({
    request: { ...SQUARE, size: 2 },
    label: "lm",
    minima,
    destination,
    iterations: [3, 50, 500, 3],
  });
  const plots = basinPlots(run(), [map([left, right], [0, 1, null, 1]), map([right], [null, 0, null, null])]);
  const filled = plots.map(({ layers }) =>
    layers.filter((layer) => layer.kind === "area").filter(({ rings }) => rings.length),
  );

  it("give a minimum the same colour in every map", () => {
    expect(filled.map((areas) => areas.map(({ color }) => color))).toEqual([[0, 1, 1], [1]]);
  });

  it("put each cell in its place, the slower the fainter", () => {
    const [, fast, slow] = filled[0];
    expect(slow.rings[0][0]).toEqual([0, 0]);
    expect(fast.rings[0][0]).toEqual([0, 4]);
    expect(slow.opacity).toBeLessThan(fast.opacity);
  });

  it("state the share of starts that converge", () => {
    expect(plots.map(({ note }) => note?.split(" ")[0])).toEqual(["75%", "25%"]);
  });
});
