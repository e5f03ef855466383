/** Longer names are compared by their beginnings, which bounds the cost. */
const COMPARED_LENGTH = 40;

/** Blind to case and to look-alikes such as the micro sign and the Greek mu. */
export function fold(name: string): string {
  return name.normalize("NFKC").trim().toLowerCase();
}

/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

const normalizedName = (name: string): string =>
  fold(name.slice(0, COMPARED_LENGTH)).replace(/[\s_-]+/g, "_");

function typoCost(wanted: string, candidate: string): number {
  const allowed = Math.min(wanted.length - 1, Math.max(1, Math.floor(wanted.length / 3)));
  const near = Math.abs(wanted.length - candidate.length) <= allowed;
  const distance = near ? editDistance(wanted, candidate) : Infinity;
  if (distance <= allowed) return distance;
  const [shorter, longer] = wanted.length < candidate.length ? [wanted, candidate] : [candidate, wanted];
  return shorter.length >= 3 && longer.startsWith(shorter)
    ? allowed + longer.length - shorter.length
    : Infinity;
}

/** The candidates that `wanted` may be a typo for, likeliest first. */
export function nearestNames(wanted: string, candidates: Iterable<string>): string[] {
  const target = normalizedName(wanted);
  return [...new Set(candidates)]
    .map((name) => ({ name, cost: typoCost(target, normalizedName(name)) }))
    .filter(({ name, cost }) => cost < Infinity && name !== wanted)
    .sort((a, b) => a.cost - b.cost)
    .map(({ name }) => name);
}
