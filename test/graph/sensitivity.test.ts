// Formulas that end or jump on an exact value, at thresholds where the vector functions differ from JavaScript's.
import { describe, expect, it } from "vitest";
import { evenly, expectDigits, solve, table } from "../solving";

const from = (first, count) => evenly(first, first + count - 1, count);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe.each([3, 10, 300])("on %i rows", (count) => {
  it.each([
    ["sqrt(log(x) - log(185))", (x) => Math.sqrt(Math.log(x) - Math.log(185))],
    ["(-log(185) + log(x))^0.3", (x) => (Math.log(x) - Math.log(185)) ** 0.3],
    ["acos(log(185)/log(x))", (x) => Math.acos(Math.log(185) / Math.log(x))],
    ["floor(((x - 184)^3)^(1/3))", (x) => Math.floor(((x - 184) ** 3) ** (1 / 3))],
    ["(log(x) >= log(185) ? x : 0)", (x) => x],
  ])("%s is what JavaScript makes of it", async (formula, expected) => {
    const x = from(185, count);
    const { of } = await solve(`${table({ x })}param a = 0\nfit ${formula} = a + 0*x\nsolve lm`);
    expectDigits(of.a.value, mean(x.map(expected)), 12);
  });

  it("a condition keeps the row on its boundary", async () => {
    const x = from(12, count);
    const { run } = await solve(`${table({ x })}param a\nfit x = a where exp(-x/10) <= exp(-12/10)`);
    expect(run.statistics.residuals).toBe(count);
  });

  it("so does a long sum that is the same on every row", async () => {
    const text = "param a\nfit sum(sqrt(log(j) - log(185)) for j in 185..204) = a + 0*x";
    const { of } = await solve(`${table({ x: from(1, count) })}${text}`);
    expectDigits(of.a.value, 20 * mean(from(185, 20).map((j) => Math.sqrt(Math.log(j) - Math.log(185)))), 12);
  });

  it("a division by such a zero is said to be one", async () => {
    const { codes } = await solve(`${table({ x: from(185, count) })}param a\nfit x = a/(log(x) - log(185))`);
    expect(codes).toEqual(["not-finite"]);
  });
});
