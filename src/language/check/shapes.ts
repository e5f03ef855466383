// Whether a name is a number, a list or a function, and how a message says so.
import { FUNCTIONS, type FunctionEntry } from "../catalog/functions";
import type { Diagnostic } from "../diagnostic";
import { error } from "../errors";
import type { Binding } from "../resolution";
import { isDeclared, shapeOf } from "../scope";
import type { TextLiteral } from "../syntax";
import { replacement } from "../wording";

type Shape = ReturnType<typeof shapeOf>;

export function shape(binding: Binding): Shape {
  if (isDeclared(binding)) return shapeOf(binding);
  return binding.kind === "function" ? "function" : "number";
}

export function describe(binding: Binding): string {
  if (shape(binding) === "function") return binding.kind === "state" ? "a state" : "a function";
  if (shape(binding) === "list") return binding.kind === "let" ? "a list" : "a vector";
  return binding.kind === "let" || binding.kind === "local" ? "a number" : `a ${binding.kind}`;
}

export function signatureOf(binding: Binding): Pick<FunctionEntry, "formals" | "arity"> | undefined {
  if (binding.kind === "function") return FUNCTIONS[binding.name];
  if (binding.kind === "state") return { formals: ["time"] };
  if (binding.kind === "curve") return { formals: [binding.statement.columns[0]?.text ?? "x"] };
  const formals = binding.kind === "let" ? binding.statement.formals : undefined;
  return formals && { formals: formals.map(({ text }) => text) };
}

const MILLISECONDS_A_DAY = 86_400_000;

export function misplacedText({ value, span }: TextLiteral): Diagnostic {
  const days = /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(value) / MILLISECONDS_A_DAY : NaN;
  const advice = Number.isNaN(days)
    ? { hint: 'Compare as in batch == "fresh". The name of a column stands in backticks, not in quotes.' }
    : {
        hint: `In arithmetic a date is the days since 1970-01-01: write ${days}.`,
        fixes: [replacement(span, `${days}`)],
      };
  return error("syntax", span, "Text can only be compared with a column.", advice);
}
