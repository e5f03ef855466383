import { describe, expect, it } from "vitest";
import { analysisBlocks } from "../../../src/result/display/analysis";
import { readingBlocks } from "../../../src/result/display/reading";
import { regularizationBlocks } from "../../../src/result/display/regularization";
import { searchBlocks } from "../../../src/result/display/search";
import { formatNearOne, statisticsBlocks } from "../../../src/result/display/statistics";
import type { Analysis } from "../../../src/result/result";
import { RANGE, estimate, run, statistics } from "../fixtures";
import { factsIn, plotsIn, rowsOf, tableIn } from "./rows";

describe("statistics", () => {
  it("list only the figures that are known, and the error convention", () => {
    const blocks = statisticsBlocks(run());
    const terms = factsIn(blocks).map(({ term }) => term);
    expect(terms).toEqual(["Sum of squares", "Degrees of freedom", "Residual deviation", "R²", "BIC"]);
    expect(blocks).toContainEqual({ kind: "text", text: statistics().errorNote });
  });

  it("never round a strong correlation to a perfect one", () => {
    expect([0.5, -0.99876, 0.9999994, 1].map(formatNearOne)).toEqual(["0.500", "-0.9988", "0.99999940", "1"]);
  });

  it("give the strongest pairs where a matrix would be too large", () => {
    const parameters = Array.from({ length: 40 }, (_, i) => estimate(`p${i}`, 1, 1));
    const correlation = parameters.map((_, i) =>
      parameters.map((_, j) => (i === j ? 1 : i * j === 38 * 39 ? -0.95 : 1 / (2 + i + j))),
    );
    const blocks = statisticsBlocks(run({ parameters, statistics: statistics({ correlation }) }));
    expect(rowsOf(tableIn(blocks, "correlations")).slice(1, 3)).toEqual([
      ["p38", "p39", "-0.950"],
      ["p0", "p1", "0.333"],
    ]);
  });

  it("mark the threshold and the ends of a profile", () => {
    const parameters = [estimate("a", 2, 1, { lower: 1.5, upper: null })];
    const profiles = [{ name: "a", values: [1, 2, 3], objective: [9, 1, 2], threshold: 4 }];
    const [plot] = plotsIn(statisticsBlocks(run({ parameters, profiles })));
    expect(plot.description).toMatch(/from 1.5 to an open end/);
    expect(plot.layers.slice(1)).toMatchObject([{ value: 4 }, { x: [1.5, null] }]);
  });
});

describe("the analysis", () => {
  const explain = (analysis: Analysis) =>
    factsIn(analysisBlocks(run({ analysis, options: { analysis: true } })));

  it("says when a minimum repels Gauss–Newton", () => {
    expect(explain({ gaussNewtonRate: 1.3 })[0].meaning).toMatch(/repels/);
    expect(explain({ gaussNewtonRate: 0.25 })[0].meaning).toMatch(/25% of the error/);
  });

  it("calls the radii estimates", () => {
    const facts = explain({ convergenceRadius: 0.1234, uniquenessRadius: 2 });
    expect(facts.map(({ value }) => value)).toEqual(["≈ 0.12", "≈ 2"]);
    for (const { meaning } of facts) expect(meaning).toMatch(/an estimate .* not a proof/);
  });
});

it("marks the chosen α on the rule's own curve and on the L-curve", () => {
  const curve = [1, 0.1, 0.01].map((alpha, i) => ({
    alpha,
    residualNorm: 3 - i,
    penaltyNorm: 5 + i,
    criterion: 9 - i,
  }));
  const regularization = { rule: "discrepancy", alpha: 0.1, curve } as const;
  const [choice, lCurve] = plotsIn(regularizationBlocks(run({ regularization, options: { noise: 8 } })));
  expect(choice.layers.slice(1)).toMatchObject([{ x: [0.1], y: [8], label: "Chosen α = 0.1" }, { value: 8 }]);
  expect(lCurve.layers[1]).toMatchObject({ x: [2], y: [6] });
});

it("lists the minima that the search found", () => {
  const minima = [
    { rss: 1, parameters: [2, 3], chosen: true },
    { rss: 4, parameters: [-2, 3], chosen: false },
  ];
  const blocks = searchBlocks(run({ search: { notes: [], linear: [], starts: 30, minima } }));
  expect(rowsOf(tableIn(blocks, "minima")).slice(1)).toEqual([
    ["Chosen", "1", "2", "3"],
    ["", "4", "-2", "3"],
  ]);
});

it("accounts for every line and row left out of a table, with links", () => {
  const blocks = readingBlocks({
    path: "rates.csv",
    range: RANGE,
    rowCount: 9,
    format: [],
    columns: [],
    firstRows: [],
    ignoredLines: [{ first: 1, last: 2, reason: "title" }],
    leftOut: [{ reason: "y is missing", count: 4, rows: [3], lines: [6] }],
  });
  const table = tableIn(blocks, "omissions");
  expect(rowsOf(table).slice(1)).toEqual([
    ["Lines 1–2", "", "title"],
    ["Line 6", "3", "y is missing"],
    ["3 more rows", "", "y is missing"],
  ]);
  expect(table.row(1)[0]).toMatchObject({ link: { location: { path: "rates.csv", line: 6 } } });
});
