// The SIMD fold against plain sums of products, with columns as far apart in size as doubles allow.
import { describe, expect, it } from "vitest";
import { Matrix } from "../../src/numerics/matrix";
import { foldInWorkspace } from "../../src/numerics/wasm/fold";
import { seededRandom } from "../../src/numerics/random";

function fold(strip, rFactor = new Matrix(strip.columns, strip.columns), triangular = false) {
  foldInWorkspace(rFactor, { data: strip.data.slice(), stride: strip.rows, rows: strip.rows, triangular });
  return rFactor;
}

function expectSame(actual, expected, tolerance = 1e-13) {
  const excess = actual.data.map((entry, i) => Math.abs(entry - expected.data[i]));
  expect(excess.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(tolerance * expected.infinityNorm());
}

const random = seededRandom(3);
const noise = (rows, columns, isKept = () => true) =>
  Matrix.from(rows, columns, (i, j) => (isKept(i, j) ? 2 * random() - 1 : 0));

describe("folding rows with SIMD", () => {
  it("keeps RᵀR = AᵀA for every shape of tile and slice", () => {
    for (const columns of [1, 2, 3, 4, 5, 6, 7, 8, 11, 50]) {
      for (const rows of [1, 9, 256, 531]) {
        const strip = noise(rows, columns);
        expectSame(fold(strip).gram(), strip.gram());
      }
    }
  });

  it("skips zeros in blocks of groups", () => {
    const strip = noise(700, 15, (i, j) => j === 14 || Math.floor(i / 100) === j >> 1);
    expectSame(fold(strip).gram(), strip.gram());
  });

  it.each([7, 270])("merges two triangles of order %i", (size) => {
    const [upper, other] = [0, 1].map(() => noise(size, size, (i, j) => i <= j));
    expectSame(fold(other, upper.copy(), true).gram(), upper.gram().plus(other.gram()));
  });

  it("neither overflows nor underflows where the squares would", () => {
    const scales = [2 ** 1000, 2 ** -1000, 1, 2 ** -1030, 2 ** 600, 2 ** -600, 2 ** -520];
    const strip = noise(300, scales.length);
    const scaled = fold(Matrix.from(300, scales.length, (i, j) => strip.get(i, j) * scales[j]));
    const restored = Matrix.from(scales.length, scales.length, (i, j) => scaled.get(i, j) / scales[j]);
    expectSame(restored.gram(), strip.gram(), 1e-12);
  });

  it.each([NaN, Infinity])("lets %f in any place show in the triangle", (fault) => {
    for (let column = 0; column < 5; column++) {
      for (const strip of [noise(20, 5), new Matrix(20, 5)]) {
        strip.set(13, column, fault);
        expect(fold(strip).data.every(Number.isFinite)).toBe(false);
      }
    }
  });
});
