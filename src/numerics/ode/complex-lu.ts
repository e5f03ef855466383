// The LU factorisation of a complex matrix, with partial pivoting. Real and imaginary parts alternate in every array.

export class ComplexLu {
  /** By rows. The diagonal holds the reciprocals of the pivots. */
  private readonly entries: Float64Array;
  private readonly swaps: number[];

  constructor(private readonly size: number) {
    this.entries = new Float64Array(2 * size * size);
    this.swaps = new Array<number>(size).fill(0);
  }

  /** Factors (re + i·im)·I − A, for a real A by rows. */
  factorShifted(matrix: Float64Array, re: number, im: number): void {
    const { size, entries } = this;
    for (let k = 0; k < matrix.length; k++) {
      entries[2 * k] = -matrix[k];
      entries[2 * k + 1] = 0;
    }
    for (let k = 0; k < size; k++) {
      entries[2 * k * (size + 1)] += re;
      entries[2 * k * (size + 1) + 1] = im;
    }
    for (let k = 0; k < size; k++) {
      this.pivot(k);
      this.eliminate(k);
    }
  }

  /** Overwrites a right side with the solution. */
  solve(x: Float64Array): void {
    const { size, entries, swaps } = this;
    const width = 2 * size;
    for (let k = 0; k < size; k++) {
      const other = 2 * swaps[k];
      let re = x[other];
      let im = x[other + 1];
      x[other] = x[2 * k];
      x[other + 1] = x[2 * k + 1];
      for (let j = 0, at = k * width; j < 2 * k; j += 2, at += 2) {
        re -= entries[at] * x[j] - entries[at + 1] * x[j + 1];
        im -= entries[at] * x[j + 1] + entries[at + 1] * x[j];
      }
      x[2 * k] = re;
      x[2 * k + 1] = im;
    }
    for (let k = size - 1; k >= 0; k--) {
      const diagonal = k * width + 2 * k;
      let re = x[2 * k];
      let im = x[2 * k + 1];
      for (let j = 2 * k + 2, at = diagonal + 2; j < width; j += 2, at += 2) {
        re -= entries[at] * x[j] - entries[at + 1] * x[j + 1];
        im -= entries[at] * x[j + 1] + entries[at + 1] * x[j];
      }
      x[2 * k] = re * entries[diagonal] - im * entries[diagonal + 1];
      x[2 * k + 1] = re * entries[diagonal + 1] + im * entries[diagonal];
    }
  }

  private pivot(k: number): void {
    const { size, entries } = this;
    const width = 2 * size;
    let best = k;
    let largest = 0;
    for (let row = k, at = k * width + 2 * k; row < size; row++, at += width) {
      const magnitude = Math.abs(entries[at]) + Math.abs(entries[at + 1]);
      if (!(magnitude > largest)) continue;
      best = row;
      largest = magnitude;
    }
    this.swaps[k] = best;
    for (let j = 0; best !== k && j < width; j++) {
      const kept = entries[k * width + j];
      entries[k * width + j] = entries[best * width + j];
      entries[best * width + j] = kept;
    }
    const diagonal = k * width + 2 * k;
    const re = entries[diagonal] / largest;
    const im = entries[diagonal + 1] / largest;
    const square = (re * re + im * im) * largest;
    entries[diagonal] = re / square;
    entries[diagonal + 1] = -im / square;
  }

  private eliminate(k: number): void {
    const { size, entries } = this;
    const width = 2 * size;
    const diagonal = k * width + 2 * k;
    for (let at = diagonal + width; at < entries.length; at += width) {
      if (entries[at] === 0 && entries[at + 1] === 0) continue;
      const re = entries[at] * entries[diagonal] - entries[at + 1] * entries[diagonal + 1];
      const im = entries[at] * entries[diagonal + 1] + entries[at + 1] * entries[diagonal];
      entries[at] = re;
      entries[at + 1] = im;
      for (let j = 2; j < width - 2 * k; j += 2) {
        entries[at + j] -= re * entries[diagonal + j] - im * entries[diagonal + j + 1];
        entries[at + j + 1] -= re * entries[diagonal + j + 1] + im * entries[diagonal + j];
      }
    }
  }
}
