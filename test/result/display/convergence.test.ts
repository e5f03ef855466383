import { describe, expect, it } from "vitest";
import {
  comparisonTable,
  convergencePlots,
  extremeIndices,
  iterationTable,
  shortLabels,
} from "../../../src/result/display/convergence";
import { estimate, record, run } from "../fixtures";
import { rowsOf } from "./rows";

describe("convergence plots", () => {
  it("overlay the runs, by iteration or by evaluations", () => {
    const runs = [run(), run({ label: "newton", history: [record(0, 100), record(1, 0.01)] })];
    expect(convergencePlots(runs, "iteration")[0].layers[1]).toMatchObject({
      label: "newton",
      x: [0, 1],
      y: [2, -2],
    });
    expect(convergencePlots(runs, "evaluations")[0].layers[1]).toMatchObject({ x: [1, 5] });
  });

  it("follow a run with many digits below the range of doubles, as does the table", () => {
    const log10 = { rss: -2000, gradientNorm: -1000, stepNorm: -400 };
    const precise = run({ history: [record(0, 0, { gradientNorm: 0, stepNorm: 0, log10 })] });
    const [plot] = convergencePlots([precise], "iteration");
    expect(plot).toMatchObject({ layers: [{ y: [-2000] }] });
    expect(rowsOf(iterationTable(precise).table)[1].slice(1, 4)).toEqual(["1e-2000", "1e-1000", "1e-400"]);
  });

  it("draw the step to an exact zero below every other run, and mark it", () => {
    const exact = run({ history: [record(0, 1), record(1, 1e-5), record(2, 0)] });
    const [plot] = convergencePlots([exact, run({ history: [record(0, 1), record(1, 1e-20)] })], "iteration");
    expect(plot).toMatchObject({
      y: { zero: -23 },
      layers: [{ y: [0, -5, -23] }, { y: [0, -20] }, { label: "Exactly zero", x: [2], y: [-23] }],
    });
  });

  it("keep the ends and every spike of a long run", () => {
    const values = Array.from({ length: 100_000 }, (_, i) =>
      i === 31_415 ? 9 : i === 77_777 ? -9 : Math.sin(i),
    );
    const kept = extremeIndices(values, 500);
    expect(kept.length).toBeLessThanOrEqual(502);
    expect(kept).toEqual(expect.arrayContaining([0, 31_415, 77_777, 99_999]));
  });
});

describe("the table of iterations", () => {
  it("has the method's own columns, even those that start late, and no fixed parameter", () => {
    const history = [record(0, 56), record(1, 1, { details: { "step length": 0.5, ε: 1e-7 } })];
    const parameters = [estimate("a", 1, null), estimate("c", 1, null, { fixed: true })];
    expect(rowsOf(iterationTable(run({ history, parameters })).table)).toEqual([
      ["Iteration", "Sum of squares", "Gradient norm", "Step norm", "Step length", "ε", "a"],
      ["0", "56", "1", "–", "–", "–", "0"],
      ["1", "1", "0.1", "0.5", "0.5", "1e-7", "1"],
    ]);
  });

  it("can give the parameters the room of the steps", () => {
    const { table } = iterationTable(run({ parameters: [estimate("a", 1, null)] }), "parameters");
    expect(rowsOf(table)[0]).toEqual(["Iteration", "Sum of squares", "a"]);
  });

  it("says what it lacks", () => {
    const parameters = Array.from({ length: 2000 }, (_, i) => estimate(`p${i}`, i, null));
    const { omissions } = iterationTable(run({ parameters, history: [record(0, 2), record(500, 1)] }));
    expect(omissions).toEqual([
      "2 of the iterations are listed.",
      "The CSV export has 1,988 more parameters.",
    ]);
  });
});

it("names runs by what tells them apart", () => {
  const labels = ["lm with digits = 40", "midpoint with mu = 0.3, digits = 40"];
  expect(shortLabels(labels.map((label) => ({ label })))).toEqual(["lm", "midpoint with mu = 0.3"]);
});

it("compares runs by status, cost and order", () => {
  const [, row] = rowsOf(comparisonTable([run({ analysis: { order: 1 + Math.SQRT2 } })]));
  expect(row).toEqual(["lm", "Converged", "2", "7 F, 2 J", "4 ms", "2.41", "0.06"]);
});
