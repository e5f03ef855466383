// `foldRows` with SIMD, for a strip that lies outside the workspace.
import type { Matrix, RowStrip } from "../matrix";
import { DOUBLE } from "./instructions";
import { columnRoutines } from "./routines";
import { padded, strideFor, workspace } from "./workspace";

/** So many rows of a few hundred columns stay in the second-level cache. */
const SLICE_ROWS = 256;

export function foldInWorkspace(rFactor: Matrix, { data, stride, rows, triangular }: RowStrip): void {
  const size = rFactor.columns;
  const sliceAt = padded(size * size);
  const sliceStride = strideFor(Math.min(rows, SLICE_ROWS));
  const memory = workspace(sliceAt + size * sliceStride);
  memory.set(rFactor.data);
  for (let first = 0; first < rows; first += SLICE_ROWS) {
    const count = Math.min(SLICE_ROWS, rows - first);
    memory.fill(0, sliceAt, sliceAt + size * sliceStride);
    for (let k = 0; k < size; k++) {
      const filled = triangular ? Math.max(0, Math.min(count, k + 1 - first)) : count;
      const from = k * stride + first;
      memory.set(data.subarray(from, from + filled), sliceAt + k * sliceStride);
    }
    columnRoutines().fold(
      sliceAt * DOUBLE,
      sliceStride * DOUBLE,
      0,
      size,
      count,
      triangular ? 1 - first : count,
    );
  }
  rFactor.data.set(memory.subarray(0, size * size));
}
