import { type BigNumber, bignumberDependencies, create } from "mathjs";

export type Big = BigNumber;
export type MakeBig = (value: number | string) => Big;

/** Makes BigNumbers that round to `precision` decimal digits. */
export function bigNumbers(precision: number): MakeBig {
  const math = create({ bignumberDependencies }, { number: "BigNumber", precision });
  return (value) => math.bignumber(value);
}
