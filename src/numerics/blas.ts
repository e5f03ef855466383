// The inner loops of the factorisations, on ranges of one matrix (level 1 BLAS). A wide matrix gets them in SIMD.
import type { Matrix } from "./matrix";
import { isSafeSquare, norm } from "./vector";
import { DOUBLE } from "./wasm/instructions";
import { columnRoutines } from "./wasm/routines";
import { ROW_MULTIPLE, isWide, workspace } from "./wasm/workspace";

/** A vector is `count` entries from an index on. */
export class Blas {
  constructor(readonly data: Float64Array) {}

  dot(a: number, b: number, count: number): number {
    const { data } = this;
    let sum = 0;
    for (let i = 0; i < count; i++) sum += data[a + i] * data[b + i];
    return sum;
  }

  /** a ← a − factor·b */
  subtract(a: number, b: number, count: number, factor: number): void {
    const { data } = this;
    for (let i = 0; i < count; i++) data[a + i] -= factor * data[b + i];
  }

  norm(a: number, count: number): number {
    const squares = this.dot(a, a, count);
    return isSafeSquare(squares) ? Math.sqrt(squares) : norm(this.data, a, count);
  }
}

class SimdBlas extends Blas {
  private readonly routines = columnRoutines();

  override dot(a: number, b: number, count: number): number {
    const whole = count - (count % ROW_MULTIPLE);
    const rest = super.dot(a + whole, b + whole, count - whole);
    return whole > 0 ? this.routines.dot(a * DOUBLE, b * DOUBLE, whole * DOUBLE) + rest : rest;
  }

  override subtract(a: number, b: number, count: number, factor: number): void {
    const whole = count - (count % ROW_MULTIPLE);
    if (whole > 0) this.routines.subtract(a * DOUBLE, b * DOUBLE, whole * DOUBLE, factor);
    super.subtract(a + whole, b + whole, count - whole, factor);
  }
}

/** Lets `work` change the matrix, which it must reach through `blas` alone. */
export function withBlas<T>({ rows, columns, data }: Matrix, work: (blas: Blas) => T): T {
  if (!isWide(Math.min(rows, columns))) return work(new Blas(data));
  const copy = workspace(data.length).subarray(0, data.length);
  copy.set(data);
  const result = work(new SimdBlas(copy));
  data.set(copy);
  return result;
}
