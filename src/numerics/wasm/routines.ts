import { ROUTINES_CODE } from "./routines.baked";
import { type Callable, instantiate } from "./workspace";

/** Their arguments are described in column-code.ts and fold-code.ts. */
export type ColumnRoutines = Record<"dot" | "subtract" | "fold" | "gramTiles", Callable>;

let compiled: ColumnRoutines | undefined;

export function columnRoutines(): ColumnRoutines {
  return (compiled ??= instantiate(ROUTINES_CODE));
}
