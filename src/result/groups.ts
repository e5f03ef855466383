// What a run says about the groups of each `per` column.
import type { Figure } from "./figure";

/**
 * `undetermined`: the group's rows have no isolated minimum. `no-signal`: a constant fits them about as well.
 * `poor-fit`: they scatter far more than those of the other groups.
 */
export type GroupFlag = "undetermined" | "no-signal" | "poor-fit";

export interface GroupSummary {
  /** The value of the column. The group's copy of a parameter `k` is named `k[name]`. */
  readonly name: string;
  readonly rows: number;
  /** The root mean square of its weighted residuals. */
  readonly rms: Figure;
  readonly flag?: GroupFlag;
}

export interface GroupTable {
  readonly column: string;
  /** The parameters that are `per` this column. */
  readonly parameters: readonly string[];
  readonly groups: readonly GroupSummary[];
}
