// The parts of a ZIP archive (PKWARE's APPNOTE), each unpacked piece by piece so that no size needs to be trusted.
import { Inflate } from "fflate";
import { LIMITS } from "../../language/limits";
import { TooLarge } from "./sheet-text";

interface Entry {
  readonly isDeflated: boolean;
  readonly packedSize: number;
  readonly headerOffset: number;
}

/** Passes the text of a part to `write`, in pieces. */
export type TextStream = (write: (piece: string) => void) => void;

/** Deflate expands about a thousandfold at most, so one step stays small. */
const STEP_BYTES = 1 << 14;
const END_SIGNATURE = 0x06054b50;
const ENTRY_SIGNATURE = 0x02014b50;
const ZIP64_LOCATOR_SIGNATURE = 0x07064b50;
const ZIP64_FIELD = 1;
const IN_ZIP64_FIELD = 0xffffffff;

/** Some programs write backslashes, a leading slash or another case than their own references have. */
function keyOf(path: string): string {
  const parts: string[] = [];
  for (const part of path.toLowerCase().split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** Throws for an archive that is damaged, and `TooLarge` for one past the limit. */
export class Archive {
  private readonly entries = new Map<string, Entry>();
  private readonly view: DataView;
  private unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let declared = 0;
    for (let at = this.directoryOffset(); this.uint32(at) === ENTRY_SIGNATURE;) {
      const extras = at + 46 + this.uint16(at + 28);
      const extrasEnd = extras + this.uint16(at + 30);
      const [size, packedSize, headerOffset] = this.widened([at + 24, at + 20, at + 42], extras, extrasEnd);
      const name = new TextDecoder().decode(bytes.subarray(at + 46, extras));
      this.entries.set(keyOf(name), { isDeflated: this.uint16(at + 10) !== 0, packedSize, headerOffset });
      declared += size;
      at = extrasEnd + this.uint16(at + 32);
    }
    Archive.checkSize(declared);
  }

  private static checkSize(size: number): void {
    if (size > LIMITS.workbookBytes)
      throw new TooLarge(
        `The workbook unpacks to more than ${LIMITS.workbookBytes / 1e6} MB, which is the limit.`,
      );
  }

  has(path: string): boolean {
    return this.entries.has(keyOf(path));
  }

  /** A part that is absent has no text. */
  text(path: string): TextStream {
    return (write) => {
      const entry = this.entries.get(keyOf(path));
      if (!entry) return;
      const { headerOffset: header, packedSize, isDeflated } = entry;
      const start = header + 30 + this.uint16(header + 26) + this.uint16(header + 28);
      const packed = this.bytes.subarray(start, start + packedSize);
      const decoder = new TextDecoder();
      const take = (piece: Uint8Array): void => {
        Archive.checkSize((this.unpacked += piece.length));
        write(decoder.decode(piece, { stream: true }));
      };
      const inflate = new Inflate(take);
      for (let at = 0; at < packed.length; at += STEP_BYTES) {
        const piece = packed.subarray(at, at + STEP_BYTES);
        if (isDeflated) inflate.push(piece, at + STEP_BYTES >= packed.length);
        else take(piece);
      }
    };
  }

  private directoryOffset(): number {
    let end = this.bytes.length - 22;
    while (this.uint32(end) !== END_SIGNATURE) end--;
    const isZip64 = end >= 20 && this.uint32(end - 20) === ZIP64_LOCATOR_SIGNATURE;
    return isZip64 ? this.uint64(this.uint64(end - 12) + 48) : this.uint32(end + 16);
  }

  /** The numbers at `offsets`. Those that are too large for their places follow each other in an extra field. */
  private widened(offsets: readonly number[], extras: number, end: number): number[] {
    let field = extras;
    while (field < end && this.uint16(field) !== ZIP64_FIELD) field += 4 + this.uint16(field + 2);
    let next = field + 4;
    return offsets.map((offset) =>
      this.uint32(offset) === IN_ZIP64_FIELD ? this.uint64((next += 8) - 8) : this.uint32(offset),
    );
  }

  private uint16(offset: number): number {
    return this.view.getUint16(offset, true);
  }

  private uint32(offset: number): number {
    return this.view.getUint32(offset, true);
  }

  private uint64(offset: number): number {
    return Number(this.view.getBigUint64(offset, true));
  }
}
