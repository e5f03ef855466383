const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The least of f on [low, high] by golden section, in as many steps as the tolerance needs. */
export function goldenSection<S>(
  f: (t: number) => S,
  isBelow: (a: S, b: S) => boolean,
  [low, high]: [number, number],
  tolerance: number,
): { t: number; value: S } {
  const probe = (t: number): { t: number; value: S } => ({ t, value: f(t) });
  let [left, right] = [probe(high - GOLDEN * (high - low)), probe(low + GOLDEN * (high - low))];
  while (high - low > tolerance) {
    if (isBelow(right.value, left.value)) {
      low = left.t;
      [left, right] = [right, probe(low + GOLDEN * (high - low))];
    } else {
      high = right.t;
      [left, right] = [probe(high - GOLDEN * (high - low)), left];
    }
  }
  return isBelow(right.value, left.value) ? right : left;
}
