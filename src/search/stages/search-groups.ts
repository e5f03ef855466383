// With `per`, one start is unlikely to suit every group, so each group is searched on its own rows.
import { type Partition, partitionsOf } from "../groups/partition";
import { GroupSweeps } from "../groups/sweeps";
import type { Multistart } from "../multistart";
import type { SeparableStructure } from "../separable-structure";

export function hasNonlinearSlots({ firsts }: Partition, { nonlinear }: SeparableStructure): boolean {
  return firsts.some((first) => nonlinear.includes(first));
}

/** Searches each group of the multistart's best point. */
export function searchGroups(multistart: Multistart): void {
  const { problem, structure, seed, report } = multistart.setup;
  const [best] = multistart.minima;
  if (!best || !partitionsOf(problem).some((partition) => hasNonlinearSlots(partition, structure))) return;
  const starts = new Float64Array(best.x.length).fill(NaN);
  const sweeps = new GroupSweeps(problem, best.x, { starts, seed, report });
  sweeps.run(true);
  multistart.descendFrom(sweeps.x);
}
