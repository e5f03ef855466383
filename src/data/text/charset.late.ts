import { analyse } from "chardet";

/** The names of the code pages that the bytes could be in, likeliest first. */
export function likelyEncodings(sample: Uint8Array): string[] {
  return analyse(sample)
    .map(({ name }) => name)
    .filter((name) => !/^(UTF|ASCII|ISO-2022)/.test(name));
}
