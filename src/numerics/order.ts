import { indices } from "./vector";

function isAfter(keys: readonly Float64Array[], a: number, b: number): boolean {
  for (let k = 0; k < keys.length; k++) if (keys[k][a] !== keys[k][b]) return keys[k][a] > keys[k][b];
  return false;
}

function merge(
  keys: readonly Float64Array[],
  order: number[],
  spare: number[],
  from: number,
  middle: number,
  to: number,
): void {
  const leading = keys[0];
  for (let i = from; i < middle; i++) spare[i] = order[i];
  let left = from;
  let right = middle;
  let next = from;
  while (left < middle && right < to) {
    const a = spare[left];
    const b = order[right];
    const takesRight = leading[a] === leading[b] ? isAfter(keys, a, b) : leading[a] > leading[b];
    order[next++] = takesRight ? b : a;
    if (takesRight) right++;
    else left++;
  }
  while (left < middle) order[next++] = spare[left++];
}

/** The positions in the order of the first key, and among equals in that of the next. A merge sort, as `sort` is slow to call back. */
export function ascendingOrder(keys: readonly Float64Array[]): number[] {
  const { length } = keys[0];
  const order = indices(length);
  const spare = order.slice();
  for (let width = 1; width < length; width *= 2)
    for (let middle = width; middle < length; middle += 2 * width)
      if (isAfter(keys, order[middle - 1], order[middle]))
        merge(keys, order, spare, middle - width, middle, Math.min(length, middle + width));
  return order;
}
