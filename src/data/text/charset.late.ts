// A table has a few words at most, too few for chardet's statistics alone, so its vote is checked against the text.
import { analyse } from "chardet";

const DOUBLE_BYTE = ["Shift_JIS", "GB18030", "Big5", "EUC-KR", "EUC-JP"];
const SURE = 80;
/** chardet discounts a text of few characters. */
const REPEATS = 20;
/** Faults, controls, private characters and half-width kana. */
const UNLIKELY = /[\ufffd\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]/;

function decoded(sample: Uint8Array, encoding: string): string {
  try {
    return new TextDecoder(encoding).decode(sample);
  } catch {
    return "\ufffd";
  }
}

/** Bytes of another script give capitals in the middle of words. Short units such as мВ do have them. */
function readsAsWords(text: string): boolean {
  const words = text.match(/[^ -~\s]{4,}/g) ?? [];
  return words.length > 0 && words.every((word) => /^(\p{Lu}?\p{Ll}+|\p{Lu}+)$/u.test(word));
}

/** The code page of text that is not in the Latin script, if one is plausible. */
export function guessEncoding(sample: Uint8Array): string | undefined {
  const repeated = Uint8Array.from(
    { length: REPEATS * sample.length },
    (_, at) => sample[at % sample.length],
  );
  const counts = analyse(repeated);
  const confidence = (pattern: RegExp): number =>
    counts.find(({ name }) => pattern.test(name))?.confidence ?? 0;
  const clean = DOUBLE_BYTE.filter((encoding) => !UNLIKELY.test(decoded(sample, encoding)));
  const sure = counts.find((vote) => vote.confidence >= SURE && clean.includes(vote.name));
  const alphabet = confidence(/8859-7|1253/) > confidence(/1251/) ? "windows-1253" : "windows-1251";
  return sure?.name ?? (readsAsWords(decoded(sample, alphabet)) ? alphabet : clean[0]);
}
