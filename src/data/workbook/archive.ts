import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { LIMITS } from "../../language/limits";

/** Deflate expands about a thousandfold at most, so one step stays small. */
const STEP_BYTES = 1 << 14;

function declaredSize(archive: Uint8Array): number {
  let total = 0;
  unzipSync(archive, {
    filter: ({ originalSize }) => {
      total += originalSize;
      return false;
    },
  });
  return total;
}

/** Unpacks into nothing, because the sizes that an archive declares need not be true. */
function measuredSize(archive: Uint8Array, most: number): number {
  let total = 0;
  const unzip = new Unzip((entry) => {
    entry.ondata = (_, chunk: Uint8Array | null) => (total += chunk?.length ?? 0);
    if (entry.compression === UnzipInflate.compression) entry.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length && total <= most; at += STEP_BYTES)
    unzip.push(archive.subarray(at, at + STEP_BYTES));
  return total;
}

export function unpacksPastLimit(archive: Uint8Array): boolean {
  const most = LIMITS.workbookBytes;
  return declaredSize(archive) > most || measuredSize(archive, most) > most;
}

export function unpackPart(archive: Uint8Array, path: string): Uint8Array | undefined {
  return Object.values(
    unzipSync(archive, { filter: ({ name }) => name.toLowerCase() === path.toLowerCase() }),
  )[0];
}
