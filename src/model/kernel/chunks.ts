// A long pass is cut into chunks of rows, which any thread may take. Their sums and triangles are merged in order.
import { Matrix } from "../../linalg/matrix";
import { foldRows } from "../../linalg/triangular";
import type { Pool, PoolJob } from "../pool";
import { Compiled } from "./compiled";
import type { Kernel, Pass, Rows } from "./kernel";
import type { Program } from "./program";

/** A chunk repays its message, and has enough rows to repay merging its triangle. All results fit in `values`. */
const CHUNK = { work: 4e6, rowsPerColumn: 4, most: 64, values: 8e6 };

interface Chunks {
  readonly inputs: Float64Array;
  readonly rows: Rows;
  readonly count: number;
  /** The size of the triangle; 0 for the sum of squares alone. */
  readonly size: number;
  /** How many passes the back end was chosen for. */
  readonly passes: number;
}

function chunkOf({ rows, count }: Chunks, index: number): Rows {
  const [first, end] = [index, index + 1].map((k) => Math.floor((k * rows.rowCount) / count));
  const columns = new Map([...rows.columns].map(([id, values]) => [id, values.subarray(first, end)]));
  return { columns, rowCount: end - first };
}

/** The triangle's entries, then the sum of squares. */
function sumChunk(kernel: Kernel, chunks: Chunks, index: number, checkpoint?: () => void): Float64Array {
  const { inputs, size } = chunks;
  const pass = { inputs, rows: chunkOf(chunks, index), checkpoint };
  const result = new Float64Array(size * size + 1);
  result[size * size] =
    size === 0
      ? kernel.sumOfSquares(pass)
      : kernel.fold(pass, new Matrix(size, size, result.subarray(0, -1)));
  return result;
}

export const CHUNK_JOB: PoolJob<Program, Chunks> = {
  name: "chunk",
  prepare(program, checkpoint) {
    const compiled = new Compiled(program);
    return (chunks, index) => sumChunk(compiled.on(chunks.rows, chunks.passes), chunks, index, checkpoint);
  },
};

/** How a compiler's kernels are run. */
export interface Workload {
  readonly pool: Pool;
  /** Roughly how many passes each kernel will make, which tells whether compiling it pays. */
  readonly passes: number;
}

/** With a triangle it does the kernel's `fold`, and without one its `sumOfSquares`. */
export function sumInChunks(
  compiled: Compiled,
  pass: Pass,
  { pool, passes }: Workload,
  triangle?: Matrix,
): number {
  const { inputs, rows, checkpoint } = pass;
  const kernel = compiled.on(rows, passes);
  const size = triangle?.columns ?? 0;
  const width = size * size + 1;
  const work = rows.rowCount * (compiled.stepsPerRow + size * size);
  const byRows = rows.rowCount / (CHUNK.rowsPerColumn * (size + 1));
  const count = Math.floor(Math.min(work / CHUNK.work, byRows, CHUNK.most, CHUNK.values / width));
  if (count < 2) return triangle ? kernel.fold(pass, triangle) : kernel.sumOfSquares(pass);

  const input = { inputs, rows: { columns: rows.columns, rowCount: rows.rowCount }, count, size, passes };
  const batch = { job: CHUNK_JOB, setup: compiled.program, input, count, width, work };
  let sum = 0;
  for (const data of pool.run(batch, (chunks, index) => sumChunk(kernel, chunks, index, checkpoint))) {
    checkpoint?.();
    sum += data[width - 1];
    if (triangle) foldRows(triangle, { data, stride: size, rows: size, triangular: true });
  }
  return sum;
}
