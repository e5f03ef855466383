import { norm } from "./vector";

/** A dense matrix, stored by column. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly data: Float64Array = new Float64Array(rows * columns),
  ) {}

  static from(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) matrix.data[j * rows + i] = entry(i, j);
    return matrix;
  }

  static identity(size: number): Matrix {
    return Matrix.from(size, size, (i, j) => (i === j ? 1 : 0));
  }

  get(row: number, column: number): number {
    return this.data[column * this.rows + row];
  }

  set(row: number, column: number, value: number): void {
    this.data[column * this.rows + row] = value;
  }

  /** A view, not a copy. */
  column(index: number): Float64Array {
    return this.data.subarray(index * this.rows, (index + 1) * this.rows);
  }

  columnNorm(index: number): number {
    return norm(this.data, index * this.rows, this.rows);
  }

  copy(): Matrix {
    const copy = new Matrix(this.rows, this.columns);
    copy.data.set(this.data);
    return copy;
  }

  transpose(): Matrix {
    return Matrix.from(this.columns, this.rows, (i, j) => this.get(j, i));
  }

  /** A·v, over as many leading columns as v has entries. */
  apply(vector: Float64Array): Float64Array {
    const { rows, data } = this;
    const product = new Float64Array(rows);
    for (let j = 0; j < vector.length; j++) {
      const factor = vector[j];
      if (factor !== 0) for (let i = 0; i < rows; i++) product[i] += data[j * rows + i] * factor;
    }
    return product;
  }

  /** Aᵀ·v */
  applyTransposed(vector: Float64Array): Float64Array {
    const { rows, data } = this;
    const product = new Float64Array(this.columns);
    for (let j = 0; j < product.length; j++) {
      let sum = 0;
      for (let i = 0; i < rows; i++) sum += data[j * rows + i] * vector[i];
      product[j] = sum;
    }
    return product;
  }

  times(other: Matrix): Matrix {
    const product = new Matrix(this.rows, other.columns);
    for (let j = 0; j < other.columns; j++) product.data.set(this.apply(other.column(j)), j * this.rows);
    return product;
  }

  /** AᵀA */
  gram(): Matrix {
    return this.transpose().times(this);
  }

  plus(other: Matrix, factor = 1): Matrix {
    return Matrix.from(this.rows, this.columns, (i, j) => this.get(i, j) + factor * other.get(i, j));
  }

  /** A + shift·I */
  shifted(shift: number): Matrix {
    const shifted = this.copy();
    for (let k = 0; k < Math.min(this.rows, this.columns); k++) shifted.data[k * this.rows + k] += shift;
    return shifted;
  }

  /** ‖A‖∞, the largest absolute row sum. */
  infinityNorm(): number {
    let largest = 0;
    for (let i = 0; i < this.rows; i++) {
      let sum = 0;
      for (let j = 0; j < this.columns; j++) sum += Math.abs(this.get(i, j));
      largest = Math.max(largest, sum);
    }
    return largest;
  }
}

/** Rows waiting to be folded in, stored by column. */
export interface RowStrip {
  readonly data: Float64Array;
  readonly stride: number;
  readonly rows: number;
  /** Column k is zero below row k, which saves two thirds of the work. */
  readonly triangular?: boolean;
}
