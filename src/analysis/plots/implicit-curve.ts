// The curve on which a formula of two columns is zero, by marching squares.
import { contours } from "d3-contour";
import type { Rows } from "../../kernel/kernel";
import { extent } from "../../numerics/vector";
import type { Outline } from "../../result/plots";
import type { Figure } from "../../result/result";

/** Nodes along each side for one group, and the least where there are many. */
const GRID = { size: 240, least: 40 };
/** The curve is followed this many spans of the data beyond them. */
const MARGIN = 0.6;
/** Axes whose data span ranges within this factor of each other can have the same scale. */
const SIMILAR_SPANS = 30;

export interface Plane {
  readonly columns: readonly [number, number];
  /** For each column, the middle of the grid and its width. */
  readonly centres: readonly number[];
  readonly widths: readonly number[];
  readonly size: number;
  readonly hasEqualAxes: boolean;
}

export function planeOf(
  rows: Rows,
  columns: readonly [number, number],
  sameUnit: boolean,
  groups: number,
): Plane {
  const ranges = columns.map((id) => extent(rows.columns.get(id) as Float64Array));
  const spans = ranges.map(([least, most]) => most - least || 1);
  const hasEqualAxes = sameUnit && Math.max(...spans) <= SIMILAR_SPANS * Math.min(...spans);
  return {
    columns,
    centres: ranges.map(([least, most]) => (least + most) / 2),
    widths: spans.map((span) => (1 + 2 * MARGIN) * (hasEqualAxes ? Math.max(...spans) : span)),
    size: Math.max(GRID.least, Math.round(GRID.size / Math.sqrt(groups))),
    hasEqualAxes,
  };
}

/** `formulaAt` takes the two coordinates of some points. */
export function outlineOf(
  { centres, widths, size }: Plane,
  formulaAt: (x: Float64Array, y: Float64Array) => Float64Array,
): Outline {
  const coordinate = (axis: number, place: number): number =>
    centres[axis] + widths[axis] * (place / (size - 1) - 0.5);
  const nodes = new Float64Array(size * size);
  const values = formulaAt(
    nodes.map((_, k) => coordinate(0, k % size)),
    nodes.map((_, k) => coordinate(1, Math.floor(k / size))),
  );
  const { coordinates } = contours().size([size, size]).contour(Array.from(values), 0);
  // The library puts a node at the middle of its cell.
  const places = coordinates
    .flat()
    .flatMap((ring) => [...ring.map(([i, j]) => [i - 0.5, j - 0.5]), [NaN, NaN]]);
  const [x, y] = [0, 1].map((axis) => Float64Array.from(places, (place) => coordinate(axis, place[axis])));
  const found = places.length > 0 ? formulaAt(x, y) : [];
  // A ring is closed along the border of the grid, and also follows poles and the edge of where the formula is defined.
  const isOnCurve = ([i, j]: number[], k: number): boolean => {
    if (!(Math.min(i, j) >= 0 && Math.max(i, j) <= size - 1)) return false;
    const [a, b] = [Math.floor, Math.ceil].map((round) => Math.abs(values[round(j) * size + round(i)]));
    return Math.abs(found[k]) <= Math.min(a, b) / 2 + (a + b) / 1000;
  };
  const kept = places.map(isOnCurve);
  const along = (all: Float64Array): Figure[] =>
    kept.flatMap((isKept, k) => (isKept ? [all[k]] : kept[k - 1] ? [null] : []));
  return { x: along(x), y: along(y) };
}
