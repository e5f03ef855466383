import { describe, expect, it } from "vitest";
import { METHOD_NAMES } from "../../src/language/catalog/methods";
import { type PlanContext, planComparison, planLabel, planRuns } from "../../src/language/plan";
import { sourceOf } from "../../src/language/tree";
import { type Expected, check, expectOne } from "./marked";

const HEAD = 'data "x;y"\nparam a\nfit y = a*x';

function planned(text: string) {
  const { program, resolution, diagnostics } = check(text);
  expect(diagnostics).toEqual([]);
  const context: PlanContext = {
    constant: ({ span }) => Number(sourceOf(program, span)),
    residuals: 4,
    parameters: 1,
    bounded: text.includes(" in ["),
  };
  return { ...planRuns(resolution, context), compared: planComparison(resolution, context).map(planLabel) };
}

describe("runs", () => {
  it("solves by auto where there is no solve line", () => {
    expect(planned(HEAD).plans).toEqual([{ method: "auto", options: {} }]);
  });

  it("reads numbers, words and flags, and a word before a let of its name", () => {
    const { plans } = planned(
      `${HEAD}\nlet golden = 2\nsolve midpoint with mu = 0.3, damping = golden, analysis = false`,
    );
    expect(plans[0].options).toEqual({ mu: 0.3, damping: "golden", analysis: false });
    expect(planLabel(plans[0])).toBe("midpoint with mu = 0.3, damping = golden, analysis = false");
  });

  it.each<[string, Expected]>([
    [
      "\nparam b in [0, 1]\nsolve ⟦newton⟧ with damping = golden",
      { says: "bounds. Only auto and lm", fixed: "solve auto" },
    ],
    [" loss huber\nsolve ⟦two-step⟧", { says: "a loss" }],
    ["\npenalty a\nsolve ⟦midpoint⟧", { says: "auto, lm, autoregularized and trajectory" }],
    ["\nsolve midpoint with mu = ⟦1.5⟧", { says: "from 0 to 1" }],
    ["\nsolve with max_iterations = ⟦2.5⟧", { says: "whole" }],
    ["\nsolve with alpha = ⟦-1⟧", { says: "from 0 up" }],
    ["\nsolve two-step with digits = ⟦1e9⟧", { code: "limit" }],
    ["\nsolve with ⟦alpha = discrepancy⟧", { fixed: "solve with alpha = discrepancy, noise = 0.01" }],
    ["\nsolve midpoint with ⟦operator = fixed-point⟧", { says: "4 residuals and 1 parameter" }],
    ["\nsolve autoregularized with ⟦averaging = none⟧", { says: "as many residuals" }],
    ["\nsolve with ⟦samples = 100⟧", { code: "unused", says: "intervals = bootstrap" }],
  ])("%j", (marked, expected) => expectOne(HEAD + marked, expected, (text) => planned(text).diagnostics));
});

describe("comparisons", () => {
  it.each([
    ["", METHOD_NAMES],
    ["\nsolve lm\nsolve newton", ["lm", "newton"]],
    [" loss cauchy", ["auto", "lm"]],
    [
      "\nsolve lm with alpha = gcv, intervals = profile",
      [
        "auto with alpha = gcv",
        "lm with alpha = gcv, intervals = profile",
        "autoregularized with alpha = gcv",
      ],
    ],
  ])("%j", (text, labels) => expect(planned(HEAD + text).compared).toEqual(labels));
});
