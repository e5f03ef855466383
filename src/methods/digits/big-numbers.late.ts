import { type BigNumber, bignumberDependencies, create } from "mathjs";

export type Big = BigNumber;

/** Makes BigNumbers that round to `precision` decimal digits. */
export function bigNumbers(precision: number): (value: number | string) => Big {
  const math = create({ bignumberDependencies }, { number: "BigNumber", precision });
  return (value) => math.bignumber(value);
}
