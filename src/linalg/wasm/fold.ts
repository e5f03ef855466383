// Streamed Householder QR in the workspace: `foldRows` with SIMD, and with two reflectors applied at a time.
import type { Matrix } from "../matrix";
import type { RowBlock } from "../triangular";
import { hypot, isSafeSquare, norm } from "../vector";
import { DOUBLE } from "./instructions";
import { ROW_GROUP, TILE_COLUMNS, columnRoutines, padded } from "./routines";
import { workspace } from "./workspace";

/** So many rows of a few hundred columns stay in the second-level cache. */
const SLICE_ROWS = 256;

/** Where a block of rows and a square triangle lie in the workspace, counted in doubles. */
export interface FoldLayout {
  readonly block: number;
  readonly stride: number;
  readonly triangle: number;
  readonly size: number;
}

/** Columns a power of two apart would all compete for the same lines of the cache. */
export function strideFor(rows: number): number {
  return padded(rows) + ROW_GROUP;
}

export class Folder {
  private readonly routines = columnRoutines();

  constructor(
    private readonly memory: Float64Array,
    private readonly layout: FoldLayout,
  ) {}

  /**
   * Folds the block's first `rows` rows, which must be padded with zeros, into the triangle.
   * Column k is known to be zero from row k + `reach` on.
   */
  fold(rows: number, reach = rows): void {
    const { block, stride, triangle, size } = this.layout;
    const { dot, reflectTiles } = this.routines;
    for (let k = Math.max(0, 1 - reach); k < size; k += 2) {
      const length = padded(Math.min(rows, k + 1 + reach)) * DOUBLE;
      const firstTau = this.eliminate(k, length);
      if (k + 1 === size) break;
      if (firstTau !== 0) this.reflectNext(k, length, firstTau);
      const secondTau = this.eliminate(k + 1, length);
      if (k + 2 === size || (firstTau === 0 && secondTau === 0)) continue;
      const [first, step] = [(block + k * stride) * DOUBLE, stride * DOUBLE];
      const overlap = dot(first, first + step, length);
      for (let j = k + 2; j < size; j += TILE_COLUMNS) {
        const reflect = reflectTiles[Math.min(TILE_COLUMNS, size - j) - 1];
        const corner = (triangle + j * size + k) * DOUBLE;
        reflect(
          first,
          first + (j - k) * step,
          step,
          length,
          corner,
          size * DOUBLE,
          firstTau,
          secondTau,
          overlap,
        );
      }
    }
  }

  /** Turns column k into a reflector with a leading 1, so that no product overflows before its result does. Returns τ. */
  private eliminate(k: number, length: number): number {
    const { memory, routines } = this;
    const { block, stride, triangle, size } = this.layout;
    const column = block + k * stride;
    const address = column * DOUBLE;
    const squares = routines.dot(address, address, length);
    if (squares === 0 && !routines.isNonzero(address, length)) return 0;
    const tail = isSafeSquare(squares) ? Math.sqrt(squares) : norm(memory, column, length / DOUBLE);
    const head = memory[triangle + k * size + k];
    const whole = head < 0 ? -hypot(head, tail) : hypot(head, tail);
    memory[triangle + k * size + k] = -whole;
    if (k === size - 1) return 0;
    const lead = head + whole;
    if (isSafeSquare(lead * lead)) routines.scale(address, length, 1 / lead);
    else for (let i = 0; i < length / DOUBLE; i++) memory[column + i] /= lead;
    return lead / whole;
  }

  private reflectNext(k: number, length: number, tau: number): void {
    const { block, stride, triangle, size } = this.layout;
    const reflector = (block + k * stride) * DOUBLE;
    const next = reflector + stride * DOUBLE;
    const head = triangle + (k + 1) * size + k;
    const weight = tau * (this.memory[head] + this.routines.dot(reflector, next, length));
    this.memory[head] -= weight;
    this.routines.subtract(next, reflector, length, weight);
  }
}

/** `foldRows` for a block that lies outside the workspace. */
export function foldInWorkspace(triangle: Matrix, { data, stride, rows, triangular }: RowBlock): void {
  const size = triangle.columns;
  const layout = { block: padded(size * size), stride: strideFor(SLICE_ROWS), triangle: 0, size };
  const memory = workspace(layout.block + size * layout.stride);
  const folder = new Folder(memory, layout);
  memory.set(triangle.data);
  for (let first = 0; first < rows; first += SLICE_ROWS) {
    const count = Math.min(SLICE_ROWS, rows - first);
    memory.fill(0, layout.block, layout.block + size * layout.stride);
    for (let k = 0; k < size; k++) {
      const filled = triangular ? Math.max(0, Math.min(count, k + 1 - first)) : count;
      const from = k * stride + first;
      memory.set(data.subarray(from, from + filled), layout.block + k * layout.stride);
    }
    folder.fold(count, triangular ? 1 - first : count);
  }
  triangle.data.set(memory.subarray(0, size * size));
}
