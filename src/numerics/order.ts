import { indices } from "./vector";

/** The positions in the order of the first key, and among equals in that of the next. */
export function ascendingOrder(keys: readonly Float64Array[]): number[] {
  return indices(keys[0].length).sort((a, b) => {
    for (const key of keys) if (key[a] !== key[b]) return key[a] - key[b];
    return 0;
  });
}
