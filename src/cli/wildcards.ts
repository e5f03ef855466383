import { globSync } from "glob";
import { existsSync } from "node:fs";

/**
 * Expands `*` and `?`, which the shells of Windows leave to the program, and which no shell expands after `NAME=`.
 * A pattern that matches nothing is kept, as a Unix shell keeps it, and is later reported as a missing file.
 */
export function expandWildcards(argument: string): string[] {
  if (!/[*?]/.test(argument) || existsSync(argument)) return [argument];
  // Brackets and braces are ordinary characters in the names of folders.
  const pattern = argument.replaceAll("[", "[[]");
  const matches = globSync(pattern, { nodir: true, nobrace: true, noext: true, windowsPathsNoEscape: true });
  return matches.length > 0 ? matches.sort() : [argument];
}
