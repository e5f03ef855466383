/** Down to the items of a run's lists; each of those stands on one line. */
const MULTILINE_LEVELS = 4;

function isMultiline(value: unknown, level: number): value is object {
  if (typeof value !== "object" || value === null) return false;
  return (
    level === 0 ||
    (level < MULTILINE_LEVELS &&
      Object.values(value).some((item) => typeof item === "object" && item !== null))
  );
}

/** JSON itself leaves these as they are, and a terminal may act on them. */
function escapeControls(json: string): string {
  return json.replace(
    /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function* piecesOf(value: unknown, level: number): Generator<string> {
  if (!isMultiline(value, level)) return yield escapeControls(JSON.stringify(value) ?? "null");
  const isList = Array.isArray(value);
  const indent = `\n${"  ".repeat(level)}`;
  let lead = isList ? "[" : "{";
  for (const [key, item] of Object.entries(value)) {
    if (item === undefined && !isList) continue;
    yield `${lead}${indent}  ${isList ? "" : `${escapeControls(JSON.stringify(key))}: `}`;
    yield* piecesOf(item, level + 1);
    lead = ",";
  }
  yield `${indent}${isList ? "]" : "}"}`;
}

const CHUNK_LENGTH = 1 << 16;

/** In chunks, because a long history can outgrow the longest string. */
export function* jsonChunks(document: object): Generator<string> {
  let chunk = "";
  for (const piece of piecesOf(document, 0)) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  yield `${chunk}\n`;
}
