/** Where the entries of largest size lie, in a sequence that is shown to it piece by piece. */
export class Largest {
  /** Each with its position in the sequence: the `count` largest, and fewer than as many again. */
  readonly entries: { readonly position: number; readonly value: number }[] = [];
  private floor = -1;

  constructor(readonly count: number) {}

  /** Shows it `length` entries from `first` on, of which the first has that position in the sequence. */
  scan(values: Float64Array, first: number, length: number, position: number): void {
    const end = first + length;
    for (
      let i = nextAbove(values, first, end, this.floor);
      i < end;
      i = nextAbove(values, i + 1, end, this.floor)
    )
      this.add(position + i - first, values[i]);
  }

  add(position: number, value: number): void {
    const { entries, count } = this;
    if (entries.push({ position, value }) < 2 * count) return;
    const sizes = new Float64Array(entries.length);
    for (let k = 0; k < sizes.length; k++) sizes[k] = Math.abs(entries[k].value);
    this.floor = sizes.sort()[count];
    let ties = sizes.lastIndexOf(this.floor) - count + 1;
    let kept = 0;
    for (const entry of entries) {
      const size = Math.abs(entry.value);
      if (size > this.floor || (size === this.floor && ties-- > 0)) entries[kept++] = entry;
    }
    entries.length = kept;
  }
}

/** A function so small is optimised at once. */
function nextAbove(values: Float64Array, first: number, end: number, floor: number): number {
  while (first < end && Math.abs(values[first]) <= floor) first++;
  return first;
}
