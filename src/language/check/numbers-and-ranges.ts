// Errors about imaginary numbers, the variables of roots and integrals, and `sinc`.
import type { Call, Name, NumberLiteral, Reduction } from "../syntax";
import { walk } from "../tree";
import { clip, insertion, quote, replacement } from "../wording";
import type { Context } from "./context";

/** A column that differs in case does not count, since `m` and `M` are two things to a scientist. */
function isTaken({ scope }: Context, locals: readonly Name[], name: string): boolean {
  return (
    locals.some(({ text }) => text === name) ||
    scope.declared(name) !== undefined ||
    scope.tables.some((table) => scope.columnsOf(table)?.includes(name))
  );
}

/** `2j` is no imaginary number where `j` is a name. */
export function checkImaginary(
  context: Context,
  locals: readonly Name[],
  { unit, text, span }: NumberLiteral,
): void {
  if (!unit || !isTaken(context, locals, unit)) return;
  const other = unit === "i" ? "j" : "i";
  const imaginary = isTaken(context, locals, other) ? [] : [replacement(span, `${text}${other}`)];
  context.report("syntax", span, "There is no implicit multiplication.", {
    hint: `Write ${clip(text)}*${unit}.${imaginary.length > 0 ? ` For an imaginary number, write ${clip(text)}${other}.` : ""}`,
    fixes: [insertion(span.end - 1, "*"), ...imaginary],
  });
}

/** Within the formula, the reader could not tell which of the two is meant. */
export function checkBoundVariable(
  context: Context,
  locals: readonly Name[],
  { operator, body, over }: Reduction,
): void {
  const { text, span } = over.variable;
  if (operator === "sum" || operator === "prod" || !isTaken(context, locals, text)) return;
  const uses = [span];
  const inBody = new Set<string>();
  walk([body], (node) => {
    if (node.kind === "name") inBody.add(node.text);
    if (node.kind === "name" && node.text === text) uses.push(node.span);
  });
  const fresh = [..."uvwsz"].find((name) => !inBody.has(name) && !isTaken(context, locals, name));
  context.report(
    "syntax",
    span,
    `The variable ${quote(text)} of this ${operator} hides another use of that name.`,
    {
      hint: `Give the variable a name of its own${fresh ? `, such as ${fresh}` : ""}.`,
      fixes: fresh
        ? [
            {
              title: `Rename the variable to ${fresh}`,
              edits: uses.map((use) => ({ span: use, text: fresh })),
            },
          ]
        : [],
    },
  );
}

export function reportSinc(context: Context, { callee, args: [argument], span }: Call): void {
  const written = context.source(argument.span);
  const factor = argument.kind === "binary" || argument.kind === "conditional" ? `(${written})` : written;
  const forms = [`sin(${written})/${factor}`, `sin(pi*${factor})/(pi*${factor})`];
  context.report("unknown-name", callee.span, '"sinc" has two meanings, so it has to be written out.', {
    hint: `Write ${clip(forms[0])}, or as in NumPy and MATLAB ${clip(forms[1])}. At 0 either takes its limit, 1.`,
    fixes: forms.map((form) => replacement(span, `(${form})`)),
  });
}
