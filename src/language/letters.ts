export function isAscii(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return false;
  return true;
}

/**
 * A test for a pattern that is written in terms of `letters`, which must stand within square brackets.
 * Compiling the letters of all scripts takes a millisecond, so that waits for a text that is not ASCII.
 */
export function letterTest(source: (letters: string) => string, flags = ""): (text: string) => boolean {
  let [ascii, universal]: (RegExp | undefined)[] = [];
  return (text) =>
    isAscii(text)
      ? (ascii ??= new RegExp(source("A-Za-z"), flags)).test(text)
      : (universal ??= new RegExp(source("\\p{L}"), `${flags}u`)).test(text);
}
