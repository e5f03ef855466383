import type { Span } from "../diagnostic";
import { type Declared, declaredName, shapeOf } from "../scope";
import type { Program, Statement } from "../syntax";
import { keywordSpan, sourceOf } from "../tree";
import { clip } from "../wording";
import { pathOf } from "./analysis";

export interface OutlineItem {
  readonly label: string;
  readonly detail: string;
  readonly kind: "table" | "parameter" | "let" | "list" | "function" | "residual" | "solve";
  readonly span: Span;
  /** What is selected on going to it. */
  readonly selection: Span;
}

function declaredItem(program: Program, declared: Declared, span: Span): OutlineItem {
  const name = declaredName(declared);
  const shape = shapeOf(declared);
  return {
    label: clip(sourceOf(program, name.span)),
    detail: clip(sourceOf(program, { start: name.span.end, end: span.end })).trim(),
    kind: declared.kind === "parameter" ? "parameter" : shape === "number" ? "let" : shape,
    span,
    selection: name.span,
  };
}

function itemsOf(program: Program, statement: Statement): OutlineItem[] {
  const { span } = statement;
  const selection = keywordSpan(statement);
  switch (statement.kind) {
    case "param":
      return statement.declarations.map((declaration) =>
        declaredItem(program, { kind: "parameter", declaration }, declaration.span),
      );
    case "let":
      return [declaredItem(program, { kind: "let", statement }, span)];
    case "curve":
      return [declaredItem(program, { kind: "curve", statement }, span)];
    case "data": {
      const label = clip(`data ${statement.name?.text ?? ""}`).trim();
      return [{ label, detail: clip(pathOf(statement) ?? ""), kind: "table", span, selection }];
    }
    default: {
      const kind = statement.kind === "solve" ? "solve" : "residual";
      return [{ label: clip(sourceOf(program, span)), detail: "", kind, span, selection }];
    }
  }
}

export function outline(program: Program): OutlineItem[] {
  return program.statements.flatMap((statement) => itemsOf(program, statement));
}
