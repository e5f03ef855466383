// Vectors and matrices of BigNumbers. A matrix is a list of its columns.
import type { Algebra } from "../system";
import { bigArithmetic } from "./big-arithmetic";
import type { Big, MakeBig } from "./big-numbers.late";

export type BigVector = readonly Big[];
export type BigMatrix = readonly BigVector[];

export function bigAlgebra(big: MakeBig, precision: number): Algebra<Big, BigVector, BigMatrix> {
  const zero = big(0);
  const rankTolerance = big(`1e${5 - precision}`);
  const dot = (a: BigVector, b: BigVector): Big =>
    a.reduce((sum, value, i) => sum.plus(value.times(b[i] ?? zero)), zero);
  const scalars = bigArithmetic(big, precision);
  const norm = (v: BigVector): Big => scalars.apply("sqrt", dot(v, v));
  const addScaled = (a: BigVector, factor: Big, b: BigVector): BigVector =>
    a.map((value, i) => value.plus(factor.times(b[i])));

  /** A = QR by Gram–Schmidt, each projection made twice. Dependent columns add nothing to Q, so R has full row rank. */
  const orthogonalize = (columns: BigMatrix): { q: BigVector[]; r: Big[][] } => {
    const q: BigVector[] = [];
    const r: Big[][] = [];
    columns.forEach((column, j) => {
      let rest = column;
      for (const k of [...q.keys(), ...q.keys()]) {
        const part = dot(q[k], rest);
        r[k][j] = r[k][j].plus(part);
        rest = addScaled(rest, part.neg(), q[k]);
      }
      const length = norm(rest);
      if (!length.gt(rankTolerance.times(norm(column)))) return;
      q.push(rest.map((value) => value.div(length)));
      r.push(columns.map((_, place) => (place === j ? length : zero)));
    });
    return { q, r };
  };

  /** With Rᵀ = ZT as well, A⁺b = Z·T⁻ᵀ·Qᵀb whatever the rank. */
  const factor = (a: BigMatrix, shift = zero): { solve(b: BigVector): BigVector } => {
    const root = scalars.apply("sqrt", shift);
    const { q, r } = orthogonalize(
      shift.isZero() ? a : a.map((column, j) => [...column, ...a.map((_, i) => (i === j ? root : zero))]),
    );
    const { q: z, r: t } = orthogonalize(r);
    return {
      solve(b) {
        const w: Big[] = [];
        z.forEach((_, k) =>
          w.push(w.reduce((rest, value, i) => rest.minus(t[i][k].times(value)), dot(q[k], b)).div(t[k][k])),
        );
        return z.reduce(
          (sum, direction, k) => addScaled(sum, w[k], direction),
          a.map(() => zero),
        );
      },
    };
  };

  return {
    scalars,
    epsilon: big(`1e${1 - precision}`),
    vector: (entries) => [...entries],
    entries: (v) => [...v],
    addScaled,
    scale: (by, v) => v.map((value) => value.times(by)),
    norm,
    matrix: (columns) => columns,
    apply: (a, v) =>
      a.reduce(
        (sum, column, j) => addScaled(sum, v[j], column),
        a[0].map(() => zero),
      ),
    applyTransposed: (a, v) => a.map((column) => dot(column, v)),
    factor,
  };
}
