import { quote } from "../../language/wording";
import { type Notice, TableFault } from "../fault";
import { LINE_FEED, type Source, endOfLine } from "./source";

export interface DecodedFile {
  readonly source: Source;
  readonly notices: Notice[];
}

type Decode = (bytes: Uint8Array) => string;

const CHUNK_BYTES = 1 << 16;
const WESTERN = "windows-1252";
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

const SIGNATURES: readonly (readonly [bytes: readonly number[], what: string, hint: string])[] = [
  [
    [0xd0, 0xcf, 0x11, 0xe0],
    "an old Excel workbook (.xls), or one locked by a password",
    "Open it in Excel or LibreOffice, and save it as .xlsx or .ods without a password, or as CSV.",
  ],
  [[0x1f, 0x8b], "compressed with gzip", "Unpack it first."],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], "a PDF document", "Copy the table into a CSV file."],
  [[0xff, 0xfe, 0, 0], "in UTF-32", "Save it as UTF-8."],
];

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function sourceOf(bytes: Uint8Array, decode: Decode, encoding?: string, doubleByte?: boolean): Source {
  return {
    bytes,
    encoding,
    doubleByte,
    decode: (start, end) => decode(bytes.subarray(start, end)),
    withBytes: (others) => sourceOf(others, decode, encoding, doubleByte),
  };
}

export function encodeText(text: string, encoding?: string): Source {
  return sourceOf(new TextEncoder().encode(text), (bytes) => utf8.decode(bytes), encoding);
}

function decoderFor(label: string): { name: string; decode: Decode } | undefined {
  try {
    const decoder = new TextDecoder(label);
    // Unless it streams, Node 20 takes windows-1252 for Latin-1 and loses the euro sign and dashes.
    return {
      name: decoder.encoding,
      decode: (bytes) => decoder.decode(bytes, { stream: true }) + decoder.decode(),
    };
  } catch {
    return undefined;
  }
}

function sourceIn(bytes: Uint8Array, label: string): Source {
  const decoder = decoderFor(label);
  if (!decoder) {
    const hint =
      'Some known ones are "utf-8", "utf-16", "windows-1252", "windows-1251", "shift_jis" and "gbk".';
    throw new TableFault({ message: `${quote(label)} is not a known encoding.`, hint });
  }
  const { name, decode } = decoder;
  if (/^(utf-16|iso-2022)/.test(name)) return encodeText(decode(bytes), name.toUpperCase());
  return sourceOf(bytes, decode, name, /shift_jis|gb|big5|euc-kr/.test(name));
}

function utf16Label(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  // Without a mark, the high halves of digits and separators show as zeros at every other byte.
  const start = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) < start.length / 4 || 10 * Math.min(even, odd) >= Math.max(even, odd))
    return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function refuseBinary({ bytes }: Source): void {
  const start = bytes.subarray(0, 4096);
  const controls = start.filter((byte) => byte > 0 && (byte < 9 || (byte > 13 && byte < 26))).length;
  const zeros = start.filter((byte) => byte === 0).length;
  if (controls > 1 + start.length / 100 || zeros > start.length / 2)
    throw new TableFault({
      message: "This file is not text.",
      hint: "Export the table as CSV, .xlsx or .ods.",
    });
}

/** Some of the lines that are not UTF-8. */
function nonUtf8Lines(bytes: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  const isInvalid = (part: Uint8Array): boolean => utf8.decode(part).includes("\ufffd");
  for (let start = 0, end; start < bytes.length && lines.length < 200; start = end) {
    // A chunk must not end within a character, whose further bytes are 10xxxxxx.
    for (end = start + CHUNK_BYTES; end < start + CHUNK_BYTES + 3 && bytes[end] >> 6 === 2;) end++;
    const chunk = bytes.subarray(start, end);
    if (!isInvalid(chunk)) continue;
    for (let at = 0; at < chunk.length; at = endOfLine(chunk, at) + 1) {
      const line = chunk.subarray(at, endOfLine(chunk, at));
      if (isInvalid(line)) lines.push(line);
    }
  }
  return lines;
}

/** Reads what is UTF-8 as such and each stray byte as Western, as after edits on two systems. */
function mixedUtf8(bytes: Uint8Array): Source {
  const decode = (part: Uint8Array): string => {
    let [text, western]: [string, Source?] = [""];
    for (let at = 0; at < part.length;) {
      const length = part[at] < 0xc0 ? 1 : part[at] < 0xe0 ? 2 : part[at] < 0xf0 ? 3 : 4;
      const character = utf8.decode(part.subarray(at, at + length));
      const isStray = character.includes("\ufffd");
      text += isStray ? (western ??= sourceIn(part, WESTERN)).decode(at, at + 1) : character;
      at += isStray ? 1 : length;
    }
    return text;
  };
  return sourceOf(bytes, decode, `UTF-8 mixed with ${WESTERN}`);
}

async function guessSource(bytes: Uint8Array, lines: readonly Uint8Array[]): Promise<Source> {
  const sample = Uint8Array.from(lines.slice(0, 50).flatMap((line) => [...line.subarray(0, 500), LINE_FEED]));
  const high = (at: number): boolean => sample[at] >= 0x80;
  const count = (holds: (at: number) => boolean): number => sample.filter((_, at) => holds(at)).length;
  // Western text has an accent here and there. Other scripts have whole words of high bytes.
  const isWestern =
    6 * count((at) => high(at) && high(at + 1) && (high(at + 2) || high(at + 3))) < count(high);
  const asUtf8 = utf8.decode(bytes.subarray(0, CHUNK_BYTES)).match(/\P{ASCII}/gu) ?? [];
  const strays = asUtf8.filter((character) => character === "\ufffd").length;
  if (asUtf8.length > (isWestern ? 1 : 4) * strays) return mixedUtf8(bytes);
  if (isWestern) return sourceIn(bytes, WESTERN);
  const { guessEncoding } = await import("./charset.late");
  return sourceIn(bytes, guessEncoding(sample) ?? WESTERN);
}

function guessNotice(source: Source, line: Uint8Array): Notice {
  const start = line.byteOffset - source.bytes.byteOffset;
  const example = quote(source.decode(start, start + line.length));
  return {
    code: "data-format",
    severity: "info",
    message: `The file does not state its encoding. It was read as ${source.encoding}, which gives ${example}.`,
    hint: 'If those letters are wrong, name the encoding on the data line, as in encoding "windows-1250".',
  };
}

/** A byte-order mark outranks `label`, the user's choice, which outranks a guess. */
export async function decodeFile(file: Uint8Array, label: string | undefined): Promise<DecodedFile> {
  const [, what, hint] = SIGNATURES.find(([prefix]) => startsWith(file, prefix)) ?? [];
  if (what) throw new TableFault({ message: `This file is ${what}, which cannot be read.`, hint });
  const marked = startsWith(file, [0xef, 0xbb, 0xbf]);
  const bytes = marked ? file.subarray(3) : file;
  const stated = marked ? undefined : (utf16Label(bytes) ?? label);
  const plain =
    stated === undefined ? sourceOf(bytes, (part) => utf8.decode(part), "UTF-8") : sourceIn(bytes, stated);
  refuseBinary(plain);
  const foreign = stated === undefined ? nonUtf8Lines(bytes) : [];
  if (foreign.length === 0) return { source: plain, notices: [] };
  const source = await guessSource(bytes, foreign);
  return { source, notices: [guessNotice(source, foreign[0])] };
}
