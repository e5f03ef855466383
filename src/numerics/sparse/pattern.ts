/** Which entries of a matrix are stored: row i has the columns `indices[starts[i]]` up to before `indices[starts[i + 1]]`. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

export function rowCountOf({ starts }: Pattern): number {
  return starts.length - 1;
}

/** For each key from 0 to count − 1, the positions that have it, ascending. Negative keys are left out. A counting sort. */
export function positionsByKey(keys: Int32Array, count: number): Pattern {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) if (keys[k] >= 0) starts[keys[k] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const indices = new Int32Array(starts[count]);
  for (let k = 0; k < keys.length; k++) if (keys[k] >= 0) indices[next[keys[k]]++] = k;
  return { starts, indices };
}

/** The same lists, with each position replaced by its value. */
export function withValues({ starts, indices }: Pattern, values: Int32Array): Pattern {
  const replaced = new Int32Array(indices.length);
  for (let k = 0; k < indices.length; k++) replaced[k] = values[indices[k]];
  return { starts, indices: replaced };
}

/** Where the entry (row, column) is stored, or −1. The row's columns must ascend. The search begins at `from`. */
export function placeOfEntry(
  { starts, indices }: Pattern,
  row: number,
  column: number,
  from = starts[row],
): number {
  let low = from;
  // Columns often follow one another with no gap, and then the entry lies at this last place that it can have.
  let high = Math.min(starts[row + 1] - 1, low + column - indices[low]);
  for (let middle = high; low <= high; middle = (low + high) >> 1) {
    if (indices[middle] === column) return middle;
    if (indices[middle] < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/**
 * Adds sign·AᵀA to a symmetric matrix on the pattern, for an A of `depth` rows that has the ascending `columns` from
 * `first` to before `end`. `panel` holds A by column, each at `depth` times its place less `origin`.
 */
export function addGram(
  pattern: Pattern,
  target: Float64Array,
  { columns, first, end }: { columns: Int32Array; first: number; end: number },
  { panel, depth, origin }: { panel: Float64Array; depth: number; origin: number },
  sign: number,
): void {
  const { starts, indices } = pattern;
  for (let a = first; a < end; a++) {
    const row = columns[a];
    const own = depth * (a - origin);
    const hasNoGap = indices[starts[row + 1] - 1] - row === starts[row + 1] - 1 - starts[row];
    for (let b = a, other = own, place = starts[row]; b < end; b++) {
      place = hasNoGap ? starts[row] + columns[b] - row : placeOfEntry(pattern, row, columns[b], place);
      let sum = 0;
      for (let k = 0; k < depth; k++) sum += panel[own + k] * panel[other++];
      target[place] += sign * sum;
    }
  }
}
