/** Which line each row is on. It notes only the rows at which lines and rows fall out of step. */
export class LineMap {
  private readonly rows: number[] = [];
  private readonly gaps: number[] = [];
  private gap = NaN;

  note(row: number, line: number): void {
    if (line - row === this.gap) return;
    this.gap = line - row;
    this.rows.push(row);
    this.gaps.push(this.gap);
  }

  readonly lineOf = (row: number): number => {
    let low = 0;
    let high = this.rows.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.rows[middle] <= row) low = middle;
      else high = middle - 1;
    }
    return row + this.gaps[low];
  };
}
