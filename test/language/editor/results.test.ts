import { describe, expect, it } from "vitest";
import { type Fitted, FittedValues } from "../../../src/language/editor/fitted";
import { inlayHints } from "../../../src/language/editor/inlay-hints";
import { type LensState, lenses } from "../../../src/language/editor/lenses";
import { quickFixes } from "../../../src/language/editor/quick-fixes";
import { writeBack } from "../../../src/language/editor/write-back";
import { applyEdits } from "../../../src/language/edits";
import { check, inEditor } from "../marked";

const programOf = (text: string) => inEditor(text).analysis.program;

function fitted(values: Record<string, number | null>, more: Partial<Fitted> = {}) {
  return new FittedValues(
    Object.entries(values).map(([name, value]) => ({
      name,
      value,
      stderr: null,
      shown: `${value}`,
      ...more,
    })),
  );
}

function withInserted(text: string, pieces: readonly { offset: number; text: string }[]) {
  return applyEdits(
    text,
    pieces.map(({ offset, text }) => ({ span: { start: offset, end: offset }, text: `{${text}}` })),
  );
}

it("puts a hint beside each free parameter and derived quantity", () => {
  const text = "param a = 1, b = 2 fixed, v per g, x[1..6] # note\nlet d = 2*a\nlet n = 3";
  const vector = Object.fromEntries([1, 2, 3, 4, 5, 6].map((i) => [`x[${i}]`, i]));
  const hints = inlayHints(programOf(text), fitted({ a: 5, b: 2, "v[old]": 7, ...vector, d: 10 }));
  expect(
    withInserted(
      text,
      hints.map(({ offset, label }) => ({ offset, text: label })),
    ),
  ).toBe(
    "param a = 1{→ 5}, b = 2 fixed, v per g{→ [old] 7}, x[1..6]{→ [1] 1}{· [2] 2}{· [3] 3}{· [4] 4}{and 2 more} # note\nlet d = 2*a{→ 10}\nlet n = 3",
  );
});

describe("lenses", () => {
  function shown(text: string, state: Partial<LensState> = {}) {
    const found = lenses(programOf(text), { verdicts: [], solving: false, live: false, ...state });
    return withInserted(
      text,
      found.map(({ offset, title, solveLine = "" }) => ({ offset, text: title + solveLine })),
    );
  }

  it("stand once where there is no solve line", () => {
    expect(
      shown("param a\nequation a = 1\nequation a = 2", { verdicts: [{ title: "Converged" }], live: true }),
    ).toBe("param a\n{Solve}{Converged}{Compare Methods}{Live: on}equation a = 1\nequation a = 2");
  });

  it("stand on each solve line, with its own verdict", () => {
    expect(shown("solve\nsolve lm", { verdicts: [{ offset: 6, title: "Failed" }] })).toBe(
      "{Solve0}{Compare Methods}{Live: off}solve\n{Solve1}{Failed}solve lm",
    );
  });

  it("offer to cancel, in place of an old verdict", () => {
    expect(shown("solve", { solving: true, verdicts: [{ title: "Old" }] })).toBe(
      "{Solve0}{Cancel}{Compare Methods}{Live: off}solve",
    );
  });

  it("stand on a file too long for the other features, but not on XML", () => {
    expect(shown(`let t = [${"1, ".repeat(20_000)}]`)).toMatch(/^\{Solve\}/);
    expect(shown("<?xml?>")).toBe("<?xml?>");
  });
});

it("offers the fixes at the cursor, each once", () => {
  const text = "param rate\nequation rtae = 2rate";
  const { diagnostics } = check(text);
  const offset = text.indexOf("rtae");
  const found = quickFixes([...diagnostics, ...diagnostics], { start: offset, end: offset });
  expect(found.map(({ fix, preferred }) => [fix.title, preferred])).toEqual([
    ["Change to rate", true],
    ["Declare rtae as a parameter", false],
  ]);
});

describe("writing back", () => {
  const written = (text: string, values: FittedValues) =>
    applyEdits(text, writeBack(programOf(text), values));

  it("replaces or adds starts, and leaves the rest", () => {
    const text =
      "param a = (1 + 2)*3, b in [0, 1], c = 4 fixed, x[1..(2)], v = 1 per g, lost = 7, new # note";
    const values = fitted({
      a: -1 / 3,
      b: 2.5e-7,
      c: 5,
      "x[1]": 1,
      "x[2]": 2,
      "v[p]": 9,
      "v[q]": 3,
      "v[r]": 4,
      lost: null,
    });
    expect(written(text, values)).toBe(
      "param a = -0.3333333333, b = 2.5e-7 in [0, 1], c = 4 fixed, x[1..(2)] = [1, 2], v = 4 per g, lost = 7, new # note",
    );
  });

  it("keeps the digits that a small error or a bound needs", () => {
    expect(written("param t", fitted({ t: 1700000000.1234567 }, { stderr: 0.05 }))).toBe(
      "param t = 1700000000.1235",
    );
    expect(written("param p in [0, pi]", fitted({ p: Math.PI }, { atBound: "upper" }))).toBe(
      "param p = 3.141592653589793 in [0, pi]",
    );
  });
});
