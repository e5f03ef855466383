import { extent } from "../../numerics/vector";
import { spreadRows } from "../../model/rows";

/** Extremes alone would draw as two hollow rails, so most of the points are an even sample. */
const SHARE_OF_EXTREMES = 0.25;

/** At most `most` of the rows: an even sample, and from each band of x those with the least and greatest value of each measure. */
export function thinned(
  rows: ArrayLike<number>,
  x: Float64Array,
  measures: readonly Float64Array[],
  most: number,
  range?: readonly [number, number],
): number[] {
  if (rows.length <= most) return Array.from(rows);
  const [least, greatest] = range ?? extent(x);
  // Half of the bands are even on a logarithmic axis, which the panel may switch to.
  const scales =
    least > 0 && greatest > 100 * least ? [(value: number) => value, Math.log] : [(value: number) => value];
  const bands = Math.max(1, Math.floor((SHARE_OF_EXTREMES * most) / (2 * measures.length * scales.length)));
  const kept = new Set(
    Array.from(spreadRows(rows.length, Math.floor((1 - SHARE_OF_EXTREMES) * most)), (place) => rows[place]),
  );
  for (const scale of scales) {
    const [origin, density] = [scale(least), bands / (scale(greatest) - scale(least))];
    for (const measure of measures) {
      const [lowest, highest] = [new Int32Array(bands).fill(-1), new Int32Array(bands).fill(-1)];
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        const band = Math.min(bands - 1, Math.floor((scale(x[row]) - origin) * density)) || 0;
        if (lowest[band] < 0 || measure[row] < measure[lowest[band]]) lowest[band] = row;
        if (highest[band] < 0 || measure[row] > measure[highest[band]]) highest[band] = row;
      }
      for (const row of [...lowest, ...highest]) if (row >= 0) kept.add(row);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

/** At most about `most` ranks out of `count`, with every one near either end. */
export function thinnedRanks(count: number, most: number): number[] {
  const ranks = new Set<number>();
  const growth = count <= most ? 1 : count ** (3 / most);
  for (let rank = 0; rank < count / 2; rank = Math.max(rank + 1, Math.floor(rank * growth)))
    ranks.add(rank).add(count - 1 - rank);
  return [...ranks].sort((a, b) => a - b);
}
