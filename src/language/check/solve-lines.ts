// What can be told about a `solve` line without numbers; plan.ts checks the rest.
import { isKeyOf } from "../catalog/lookup";
import { DEFAULT_METHOD, METHOD_NAMES } from "../catalog/methods";
import { OPTIONS, acceptedValues, methodsHonouring } from "../catalog/options";
import type { Diagnostic, Span } from "../diagnostic";
import { switchMethod } from "../edits";
import { error, unknownChoice } from "../errors";

import type { MethodName } from "../run-plan";
import { methodOf, wordOf } from "../settings";
import { nearestNames } from "../spelling";
import type { OptionSetting, Program, SolveStatement } from "../syntax";
import { expressionsOf } from "../tree";
import { quote, replacement, series } from "../wording";
import type { Context } from "./context";
import { reportRepeats } from "./declarations";
import type { Dependencies } from "./dependencies";

/** The error for something that the method of a line cannot honour, and `able` can. */
export function unsupportedBy(
  program: Program,
  statement: SolveStatement,
  span: Span,
  what: string,
  able: readonly MethodName[],
): Diagnostic {
  const { method } = statement;
  const fixes = able.slice(0, 4).map((name) => switchMethod(program, statement, name));
  const message = `The method ${method?.text ?? DEFAULT_METHOD} cannot honour ${what}.`;
  return error("syntax", span, message, { hint: `Only ${series(able, "and")} can.`, fixes });
}

/** A value that is neither one of the option's words nor arithmetic. */
function checkWord(context: Context, setting: OptionSetting, option: keyof typeof OPTIONS): void {
  const { value } = setting;
  const entry = OPTIONS[option];
  if (value.kind === "missing" || wordOf(setting) !== undefined) return;
  const unknown = value.kind === "name" && !context.scope.value(value, []);
  if (!entry.words || (entry.number && !unknown && value.kind !== "text")) return;
  const words = Object.keys(entry.words);
  const written = value.kind === "text" ? value.value : context.source(value.span);
  const [nearest] = words.includes(written) ? [written] : nearestNames(written, words);
  const message = `${quote(option)} takes ${series(acceptedValues(entry), "or")}.`;
  context.report(unknown ? "unknown-name" : "syntax", value.span, message, {
    hint: nearest && `Did you mean ${nearest}?`,
    fixes: (nearest ? [nearest] : words).map((word) => replacement(value.span, word)),
  });
}

function checkSetting(context: Context, statement: SolveStatement, setting: OptionSetting): void {
  const { name, span } = setting;
  const method = methodOf(statement);
  if (!isKeyOf(OPTIONS, name.text)) {
    const own = Object.entries(OPTIONS).filter(([, { methods }]) => !method || methods.includes(method));
    const anyNear = nearestNames(name.text, Object.keys(OPTIONS)).length > 0;
    return context.add(
      unknownChoice("option", name, anyNear ? Object.keys(OPTIONS) : own.map(([key]) => key)),
    );
  }
  const word = wordOf(setting);
  const able = methodsHonouring(name.text, word);
  if (method && !able.includes(method)) {
    const what = OPTIONS[name.text].methods.includes(method)
      ? `${name.text} = ${word}`
      : `the option ${name.text}`;
    context.add(unsupportedBy(context.scope.program, statement, span, what, able));
  }
  checkWord(context, setting, name.text);
}

export function checkSolveLine(context: Context, statement: SolveStatement): void {
  const { method, settings } = statement;
  if (method && !methodOf(statement)) context.add(unknownChoice("method", method, METHOD_NAMES));
  reportRepeats(
    context,
    settings.map(({ name }) => name),
    "given",
  );
  for (const setting of settings) checkSetting(context, statement, setting);
}

export function checkSettingsAreConstant(
  context: Context,
  dependencies: Dependencies,
  statement: SolveStatement,
): void {
  for (const { binding, via } of dependencies.of(expressionsOf(statement))) {
    if (binding.kind !== "parameter") continue;
    const message = `An option must be constant, but this depends on the parameter ${quote(binding.declaration.name.text)}.`;
    context.report("syntax", via.span, message);
  }
}
