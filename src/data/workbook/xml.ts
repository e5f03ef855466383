import { Parser } from "htmlparser2";

/** Tags come without their namespace prefix. */
export interface XmlVisitor {
  open?(tag: string, attributes: Readonly<Record<string, string | undefined>>): void;
  /** `text` is what stood directly before the closing tag. */
  close?(tag: string, text: string): void;
}

const STEP_BYTES = 1 << 16;

export function visitXml(bytes: Uint8Array | undefined, visitor: XmlVisitor): void {
  if (!bytes) return;
  const local = (tag: string): string => tag.slice(tag.indexOf(":") + 1);
  let text = "";
  const parser = new Parser(
    {
      onopentag: (tag, attributes) => {
        text = "";
        visitor.open?.(local(tag), attributes);
      },
      ontext: (part) => (text += part),
      onclosetag: (tag) => visitor.close?.(local(tag), text),
    },
    { xmlMode: true },
  );
  const decoder = new TextDecoder();
  for (let at = 0; at < bytes.length; at += STEP_BYTES)
    parser.write(decoder.decode(bytes.subarray(at, at + STEP_BYTES), { stream: true }));
  parser.end();
}
