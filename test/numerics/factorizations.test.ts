import fc from "fast-check";
import { eigs, lusolve, multiply, pinv, transpose } from "mathjs";
import { describe, expect, it } from "vitest";
import { cholesky, perturbedCholesky, solveFactored } from "../../src/numerics/cholesky";
import { Matrix } from "../../src/numerics/matrix";
import { PivotedQr } from "../../src/numerics/pivoted-qr";
import { Pseudoinverse } from "../../src/numerics/pseudoinverse";
import { svd, symmetricEigen } from "../../src/numerics/svd";
import { foldRows } from "../../src/numerics/triangular";
import { indices, median, norm } from "../../src/numerics/vector";
import { normalDeviate, seededRandom } from "../../src/numerics/random";

const rowsOf = (matrix) =>
  indices(matrix.rows).map((i) => indices(matrix.columns).map((j) => matrix.get(i, j)));

function randomMatrix(rows, columns, seed) {
  const random = seededRandom(seed);
  return Matrix.from(rows, columns, () => normalDeviate(random));
}

function expectClose(actual, expected, tolerance = 1e-9) {
  const [ours, theirs] = [[...actual].flat(), [...expected].flat()];
  expect(ours).toHaveLength(theirs.length);
  const size = Math.max(1, ...theirs.map(Math.abs));
  expect(Math.max(...ours.map((value, k) => Math.abs(value - theirs[k])))).toBeLessThan(tolerance * size);
}

function forShapes(check) {
  const shapes = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 2, max: 9 }), fc.nat());
  fc.assert(
    fc.property(
      shapes,
      ([columns, spare, seed]) => void check(randomMatrix(columns + spare, columns, seed), seed),
    ),
    { seed: 1, numRuns: 40 },
  );
}

/** The factor of [A b], folded in two strips. */
function triangleOf(a, b) {
  const rFactor = new Matrix(a.columns + 1, a.columns + 1);
  for (const [first, rows] of [
    [0, 2],
    [2, a.rows - 2],
  ]) {
    const strip = Matrix.from(rows, a.columns + 1, (i, j) =>
      j < a.columns ? a.get(first + i, j) : b[first + i],
    );
    foldRows(rFactor, { data: strip.data, stride: rows, rows });
  }
  return rFactor;
}

describe("streamed QR", () => {
  it("gives the least-squares step that mathjs does", () =>
    forShapes((a, seed) => {
      const b = randomMatrix(a.rows, 1, seed + 1).data;
      const step = new PivotedQr(triangleOf(a, b), indices(a.columns)).step();
      expectClose(
        step.map((value) => -value),
        multiply(pinv(rowsOf(a)), [...b]),
      );
    }));

  it("is not troubled by columns of 1e-200 and 1e200", () => {
    const plain = randomMatrix(8, 3, 5);
    const units = [1e-200, 1, 1e200];
    const b = plain.apply(Float64Array.of(1, 2, 3));
    const qr = new PivotedQr(
      triangleOf(
        Matrix.from(8, 3, (i, j) => plain.get(i, j) * units[j]),
        b,
      ),
      [0, 1, 2],
    );
    expect(qr.rank).toBe(3);
    expectClose(
      qr.step().map((value, j) => -value * units[j]),
      [1, 2, 3],
    );
  });

  it("finds the rank and the null space", () => {
    const a = randomMatrix(9, 2, 3).times(randomMatrix(2, 4, 4));
    const qr = new PivotedQr(triangleOf(a, new Float64Array(9)), indices(4));
    expect(qr.rank).toBe(2);
    expect(qr.nullDirections()).toHaveLength(2);
    for (const direction of qr.nullDirections())
      expect(norm(a.apply(direction))).toBeLessThan(1e-13 * norm(direction) * norm(a.data));
  });
});

describe("the pseudoinverse", () => {
  it("agrees with mathjs for tall and wide matrices", () =>
    forShapes((tall, seed) => {
      for (const a of [tall, tall.transpose()]) {
        const b = randomMatrix(a.rows, 1, seed + 1).data;
        expectClose(new Pseudoinverse(a).solve(b), multiply(pinv(rowsOf(a)), [...b]));
      }
    }));

  it("gives the solution of least norm where rank is lacking", () => {
    const a = new Matrix(2, 2, Float64Array.of(1, 2, 2, 4));
    expectClose(new Pseudoinverse(a).solve(Float64Array.of(4, 9)), [0.88, 1.76], 1e-14);
  });

  it("solves the shifted normal equations", () =>
    forShapes((a, seed) => {
      const b = randomMatrix(a.rows, 1, seed + 1).data;
      const expected = lusolve(rowsOf(a.gram().shifted(0.7)), multiply(transpose(rowsOf(a)), [...b]));
      expectClose(new Pseudoinverse(a, 0.7).solve(b), expected);
      expectClose(new Pseudoinverse(a, 0.7).solveNormal(a.applyTransposed(b)), expected);
    }));
});

describe("symmetric matrices", () => {
  it("have the eigenvalues and singular values that mathjs finds", () =>
    forShapes((a) => {
      const symmetric = Matrix.from(a.columns, a.columns, (i, j) => a.get(i, j) + a.get(j, i));
      const descending = (matrix) =>
        a.columns === 1 ? [matrix.get(0, 0)] : eigs(rowsOf(matrix)).values.sort((p, q) => q - p);
      expectClose(symmetricEigen(symmetric).values, descending(symmetric));
      expectClose(
        svd(a).values.map((value) => value ** 2),
        descending(a.gram()),
      );
    }));

  it("are factored unchanged when positive definite", () =>
    forShapes((a) => {
      const b = a.column(0).slice(0, a.columns);
      expectClose(solveFactored(perturbedCholesky(a.gram()), b), lusolve(rowsOf(a.gram()), [...b]));
    }));

  it("gain only a diagonal, and a sound one, when not", () => {
    const indefinite = new Matrix(2, 2, Float64Array.of(0.5, -6, -6, 5));
    expect(cholesky(indefinite)).toBeUndefined();
    const mended = perturbedCholesky(indefinite).gram();
    expect(mended.get(0, 1)).toBeCloseTo(-6, 12);
    expect(mended.get(0, 0)).toBeGreaterThan(0.5);
    expect(symmetricEigen(mended).values[1]).toBeGreaterThan(0.1);
  });
});

it("takes norms and medians", () => {
  expectClose(
    [norm(Float64Array.of(3e-200, 4e-200)) * 1e200, norm(Float64Array.of(3e200, 4e200)) / 1e200],
    [5, 5],
    1e-15,
  );
  expect([median(Float64Array.of(9, 1, 10)), median(Float64Array.of(4, 1, 10, 2))]).toEqual([9, 3]);
});
