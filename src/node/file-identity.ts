// Decides whether two paths name one file. Their spelling cannot, because of links, letter case and short names.
import { existsSync, mkdtempSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";

/** Equal for all paths of an existing file. A new file is identified by its folder and its exact name. */
export function diskIdentity(file: string): string {
  try {
    // Windows has 64-bit file numbers, which a double would round.
    const { dev, ino } = statSync(file, { bigint: true });
    // Some network drives give every file the number 0.
    return ino === 0n ? realpathSync.native(file) : `${dev}:${ino}`;
  } catch {
    const { dir, base } = path.parse(path.resolve(file));
    return base === "" ? dir : `${diskIdentity(dir)}/${base}`;
  }
}

/** The rules differ between disks, and even between folders, so the names are tried in a temporary subfolder. */
function areEquivalentNames(folder: string, first: string, second: string): boolean {
  let temporary: string | undefined;
  try {
    temporary = mkdtempSync(path.join(folder, ".lsq-"));
    writeFileSync(path.join(temporary, first), "");
    return existsSync(path.join(temporary, second));
  } catch {
    // Nothing can be written in this folder, so nothing can be overwritten.
    return false;
  } finally {
    if (temporary) rmSync(temporary, { recursive: true, force: true });
  }
}

/** The first two of these paths that name one file, or that will once the file is written. */
export function findSameFile(files: readonly string[]): [string, string] | undefined {
  const byIdentity = new Map<string, string>();
  const byFoldedName = new Map<string, string[]>();
  for (const file of files) {
    const identity = diskIdentity(file);
    const { dir, base } = path.parse(path.resolve(file));
    const folded = `${diskIdentity(dir)}/${base.normalize().toUpperCase()}`;
    const similar = byFoldedName.get(folded) ?? [];
    const same =
      byIdentity.get(identity) ??
      similar.find((other) => areEquivalentNames(dir, path.basename(other), base));
    if (same !== undefined) return [same, file];
    byIdentity.set(identity, file);
    byFoldedName.set(folded, [...similar, file]);
  }
  return undefined;
}
