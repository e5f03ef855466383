import { sharedFloat64 } from "./shared-array";
import type { Categories } from "./table";

/** Numbers the distinct labels of a column as its rows are added in order. */
export class CategoryBuilder {
  private readonly codeOf = new Map<string, number>();
  private readonly codes: Float64Array;
  private row = 0;

  constructor(rowCount: number) {
    this.codes = sharedFloat64(rowCount);
  }

  /** `undefined` is a missing cell. */
  add(label: string | undefined): void {
    this.codes[this.row++] = label === undefined ? NaN : (this.codeOf.get(label) ?? this.register(label));
  }

  finish(): Categories {
    return { labels: [...this.codeOf.keys()], codes: this.codes };
  }

  private register(label: string): number {
    this.codeOf.set(label, this.codeOf.size);
    return this.codeOf.size - 1;
  }
}

export function categoriesOf(labels: readonly (string | undefined)[]): Categories {
  const builder = new CategoryBuilder(labels.length);
  for (const label of labels) builder.add(label);
  return builder.finish();
}
