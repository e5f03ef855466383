import { Parser } from "htmlparser2";
import type { TextStream } from "./archive";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Tags come without their namespace prefix. */
export interface XmlVisitor {
  open?(tag: string, attributes: Attributes): void;
  text?(piece: string): void;
  /** `text` is what stood directly before the closing tag. */
  close?(tag: string, text: string): void;
}

/** Throws where the text ends inside an element, since the rows of a file that was cut short would be missing. */
export function visitXml(stream: TextStream, visitor: XmlVisitor): void {
  const local = (tag: string): string => tag.slice(tag.indexOf(":") + 1);
  let [text, depth] = ["", 0];
  const parser = new Parser(
    {
      onopentag: (tag, attributes) => {
        text = "";
        depth++;
        visitor.open?.(local(tag), attributes);
      },
      ontext: (piece) => {
        text += piece;
        visitor.text?.(piece);
      },
      onclosetag: (tag) => {
        depth--;
        visitor.close?.(local(tag), text);
      },
    },
    { xmlMode: true },
  );
  stream((piece) => parser.write(piece));
  if (depth > 0) throw new Error("The XML is incomplete.");
  parser.end();
}
