import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { axisTicks } from "../../../src/result/chart/ticks";

const labels = (...args: Parameters<typeof axisTicks>) => axisTicks(...args).map(({ label }) => label);

describe("axisTicks", () => {
  it("gives linear ticks the same decimals", () => {
    expect(labels("linear", [-0.6, 1.1], 4)).toEqual(["−0.5", "0.0", "0.5", "1.0"]);
  });

  it("uses powers for tiny values, but not for timestamps", () => {
    expect(labels("linear", [0, 2.1e-18], 2)).toEqual(["0", "10⁻¹⁸", "2×10⁻¹⁸"]);
    expect(labels("linear", [1.7e9, 1.7e9 + 100], 2)).toEqual(["1700000000", "1700000050", "1700000100"]);
  });

  it("counts in whole numbers", () => {
    expect(labels("count", [-0.1, 2.1], 8)).toEqual(["0", "1", "2"]);
  });

  it("suits log ticks to the span, from a part of a decade to thousands", () => {
    expect(labels("log", [Math.log10(19), Math.log10(41)], 3)).toEqual(["20", "30", "40"]);
    expect(labels("log", [-1.1, 1.1], 6)).toEqual(["0.1", "0.2", "0.5", "1", "2", "5", "10"]);
    expect(labels("exponent", [-3000, 5], 3)).toEqual(["10⁻³⁰⁰⁰", "10⁻²⁰⁰⁰", "10⁻¹⁰⁰⁰", "1"]);
  });

  it("puts date ticks on the calendar, and drops what they share", () => {
    const newYear2024 = 19723;
    expect(labels("date", [newYear2024 - 10, newYear2024 + 800], 3)).toEqual(["2024", "2025", "2026"]);
    expect(labels("date", [newYear2024 - 3, newYear2024 + 70], 4)).toEqual(["2024-01", "2024-02", "2024-03"]);
    expect(labels("date", [newYear2024 + 0.2, newYear2024 + 0.8], 4)).toEqual([
      "2024-01-01 06:00",
      "12:00",
      "18:00",
    ]);
  });

  it("gives distinct labels within the range, however far the user zooms", () => {
    const scale = fc.constantFrom("linear" as const, "log" as const);
    const [power, narrowing] = [fc.integer({ min: -290, max: 290 }), fc.integer({ min: -11, max: 2 })];
    fc.assert(
      fc.property(scale, power, narrowing, (scale, power, narrowing) => {
        const ends = [3.7 * 10 ** power, 3.7 * 10 ** power * (1 + 10 ** narrowing)];
        const [low, high] = scale === "log" ? ends.map(Math.log10) : ends;
        const ticks = axisTicks(scale, [low, high], 6);
        expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
        expect(ticks.length).toBeGreaterThan(1);
        const slack = 0.02 * (high - low);
        expect(ticks.every(({ value }) => value >= low - slack && value <= high + slack)).toBe(true);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
