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

/** Where the entry (row, column) is stored, or −1. The row's columns must ascend. */
export function placeOfEntry({ starts, indices }: Pattern, row: number, column: number): number {
  let [low, high] = [starts[row], starts[row + 1] - 1];
  while (low <= high) {
    const middle = (low + high) >> 1;
    if (indices[middle] === column) return middle;
    if (indices[middle] < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
