// A long pass is cut into chunks of rows, which any thread may take. Their sums and triangles are merged in order.
import { Largest } from "../../linalg/largest";
import { Matrix } from "../../linalg/matrix";
import { foldRows } from "../../linalg/triangular";
import type { Pool, PoolJob } from "../pool";
import { Compiled } from "./compiled";
import type { Kernel, Pass, Rows } from "./kernel";
import type { Program } from "./program";

/** A chunk repays its message, and has enough rows to repay merging its triangle. All results fit in `values`. */
const CHUNK = { work: 4e6, rowsPerColumn: 4, most: 64, values: 8e6 };

/** What each chunk gives besides its sum of squares: a triangle of that size, or so many of its largest values. */
interface Findings {
  readonly size: number;
  readonly largest: number;
}

interface Chunks extends Findings {
  readonly inputs: Float64Array;
  readonly rows: Rows;
  readonly count: number;
  /** How many passes the back end was chosen for. */
  readonly passes: number;
}

/** There is room for twice as many pairs of row and value as are asked for, since `Largest` may keep them. */
function widthOf({ size, largest }: Findings): number {
  return size * size + 4 * largest + 1;
}

function firstRowOf({ rows, count }: Chunks, index: number): number {
  return Math.floor((index * rows.rowCount) / count);
}

/** The triangle's entries, or the pairs of row and value up to a row of −1; and last the sum of squares. */
function sumChunk(kernel: Kernel, chunks: Chunks, index: number, checkpoint?: () => void): Float64Array {
  const { inputs, size } = chunks;
  const [first, end] = [firstRowOf(chunks, index), firstRowOf(chunks, index + 1)];
  const columns = new Map([...chunks.rows.columns].map(([id, values]) => [id, values.subarray(first, end)]));
  const pass = { inputs, rows: { columns, rowCount: end - first }, checkpoint };
  const result = new Float64Array(widthOf(chunks));
  const largest = chunks.largest > 0 ? new Largest(chunks.largest) : undefined;
  result[result.length - 1] =
    size === 0
      ? kernel.sumOfSquares(pass, largest)
      : kernel.fold(pass, new Matrix(size, size, result.subarray(0, -1)));
  if (largest)
    result.set([...largest.entries.flatMap(({ position, value }) => [first + position, value]), -1]);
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

function chunkCount({ stepsPerRow }: Compiled, { rowCount }: Rows, findings: Findings): number {
  const { size } = findings;
  const byWork = (rowCount * (stepsPerRow + size * size)) / CHUNK.work;
  const byRows = rowCount / (CHUNK.rowsPerColumn * (size + 1));
  return Math.floor(Math.min(byWork, byRows, CHUNK.most, CHUNK.values / widthOf(findings)));
}

/** Hands each chunk's result to `merge`, in order, and returns the sum of squares. */
function runChunks(
  compiled: Compiled,
  { inputs, rows, checkpoint }: Pass,
  { pool, passes }: Workload,
  findings: Findings,
  merge: (result: Float64Array) => void,
): number {
  const kernel = compiled.on(rows, passes);
  const [count, width] = [chunkCount(compiled, rows, findings), widthOf(findings)];
  const work = rows.rowCount * (compiled.stepsPerRow + findings.size ** 2);
  const input = {
    inputs,
    rows: { columns: rows.columns, rowCount: rows.rowCount },
    count,
    passes,
    ...findings,
  };
  const batch = { job: CHUNK_JOB, setup: compiled.program, input, count, width, work };
  let sum = 0;
  for (const result of pool.run(batch, (chunks, index) => sumChunk(kernel, chunks, index, checkpoint))) {
    checkpoint?.();
    sum += result[width - 1];
    merge(result);
  }
  return sum;
}

/** With a triangle it does the kernel's `fold`, and without one its `sumOfSquares`. */
export function sumInChunks(compiled: Compiled, pass: Pass, workload: Workload, triangle?: Matrix): number {
  const findings = { size: triangle?.columns ?? 0, largest: 0 };
  if (chunkCount(compiled, pass.rows, findings) > 1)
    return runChunks(compiled, pass, workload, findings, folder(triangle));
  const kernel = compiled.on(pass.rows, workload.passes);
  return triangle ? kernel.fold(pass, triangle) : kernel.sumOfSquares(pass);
}

function folder(triangle: Matrix | undefined): (result: Float64Array) => void {
  return (data) =>
    triangle && foldRows(triangle, { data, stride: triangle.rows, rows: triangle.rows, triangular: true });
}

/** The kernel's `sumOfSquares`, which shows the values to `largest`. */
export function largestInChunks(
  compiled: Compiled,
  pass: Pass,
  workload: Workload,
  largest: Largest,
): number {
  const findings = { size: 0, largest: largest.count };
  if (chunkCount(compiled, pass.rows, findings) < 2)
    return compiled.on(pass.rows, workload.passes).sumOfSquares(pass, largest);
  return runChunks(compiled, pass, workload, findings, (pairs) => {
    for (let k = 0; pairs[k] >= 0; k += 2) largest.add(pairs[k], pairs[k + 1]);
  });
}
