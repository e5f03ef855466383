import { describe, expect, it } from "vitest";
import { gestureEdits, isSameFit } from "../../../src/language/editor/gestures";
import { applyEdits } from "../../../src/language/edits";
import { parse } from "../../../src/language/parser";

function after(text, gesture) {
  const changed = applyEdits(text, gestureEdits(parse(text).program, gesture));
  expect(parse(changed).diagnostics).toEqual([]);
  return changed;
}

describe("a click on a point", () => {
  it.each([
    ["", 7, " omit 7"],
    [" loss huber  # note", 7, " loss huber omit 7  # note"],
    [" omit 7 sigma s", 7, " sigma s"],
    [" omit 12..15, 7", 3, " omit 3, 7, 12..15"],
    [" omit 5..6, 8", 7, " omit 5..8"],
    [" omit 12..15", 14, " omit 12..13, 15"],
    [" omit 3, 3, 2..4", 3, " omit 2, 4"],
  ])("turns %j, on row %d, into %j", (clauses, row, expected) =>
    expect(after(`fit y = k*x${clauses}`, { kind: "toggleRow", fit: 0, row })).toBe(`fit y = k*x${expected}`),
  );
});

describe("a range of x", () => {
  it.each([
    ["", { from: -1.5, to: 2e-7 }, " where x >= -1.5 and x <= 2e-7"],
    [" where x > 1 and 9 > x sigma s", { from: 2, to: 3 }, " where x >= 2 and x <= 3 sigma s"],
    [" where x > -1 and x < 9", { to: 3 }, " where x > -1 and x <= 3"],
    [
      ' where (g == "a" or y > 0) and x != 4 and x < z',
      { from: 2 },
      ' where (g == "a" or y > 0) and x != 4 and x < z and x >= 2',
    ],
    [" where x >= 2 omit 1", { from: null, to: null }, " omit 1"],
    ["", { from: "2024-03-01" }, ' where x >= "2024-03-01"'],
  ])("turns %j, with %j, into %j", (clauses, limits, expected) =>
    expect(after(`fit y = k*x${clauses}`, { kind: "range", fit: 0, predictor: "x", ...limits })).toBe(
      `fit y = k*x${expected}`,
    ),
  );
});

describe("a slider", () => {
  it.each([
    ["param a, k", "param a, k = 0.25 fixed"],
    ["param k = 1 in [0, 1], a", "param k = 0.25 in [0, 1] fixed, a"],
    ["param (k, a) = 1 in [0, inf]", "param (k = 0.25 fixed, a) = 1 in [0, inf]"],
  ])("fixes k in %j", (text, expected) => {
    expect(after(text, { kind: "fix", name: "k", value: 0.25 })).toBe(expected);
    expect(after(expected, { kind: "free", name: "k" })).toBe(expected.replace(" fixed", ""));
  });

  it("writes starts with all their digits, and leaves what is fixed", () => {
    const values = [
      { name: "t0", value: 1700000000.125 },
      { name: "u[1]", value: 1 },
      { name: "u[2]", value: -2 },
    ];
    expect(after("param t0, c = 3 fixed, u[1..2] = 0", { kind: "starts", values })).toBe(
      "param t0 = 1700000000.125, c = 3 fixed, u[1..2] = [1, -2]",
    );
  });
});

it("knows when a plot's rows no longer belong to the text", () => {
  const drawn = parse('data "a.csv"\nfit y = k*x').program;
  const texts = [
    'data "a.csv"\nfit y = k*x + c omit 3',
    'data "b.csv"\nfit y = k*x',
    'data "a.csv"\nfit z = k*x\nfit y = k*x',
  ];
  expect(texts.map((text) => isSameFit(drawn, parse(text).program, 0))).toEqual([true, false, false]);
});
