import { CONSTANTS, FUNCTIONS } from "../catalog/functions";
import { REDUCTIONS, STATEMENTS } from "../catalog/keywords";
import { isKeyOf } from "../catalog/lookup";
import type { Fix } from "../diagnostic";
import type { Advice } from "../errors";
import { lineStartBefore, writeName } from "../parse/lexer";
import { type Scope, declaredName, shapeOf } from "../scope";
import { nearestNames } from "../spelling";
import type { DataStatement, Name, Statement } from "../syntax";
import { statementsOf } from "../tree";
import { clip, insertion, quote, replacement, series } from "../wording";
import type { Context } from "./context";

/** What other languages call our functions and constants. */
const FOREIGN_NAMES = {
  ...{
    arcsin: "asin",
    arccos: "acos",
    arctan: "atan",
    arctg: "atan",
    arctan2: "atan2",
    tg: "tan",
    lg: "log10",
  },
  ...{ arcsinh: "asinh", arccosh: "acosh", arctanh: "atanh", fabs: "abs", sgn: "sign", gammaln: "lgamma" },
  ...{ π: "pi", Infinity: "inf", infinity: "inf" },
};

const MOST_SUGGESTIONS = 3;

function declaredNames(scope: Scope, functions: boolean): string[] {
  return scope.declarations
    .filter((declared) => (shapeOf(declared) === "function") === functions)
    .map((declared) => writeName(declaredName(declared).text));
}

function suggestions(name: Name, known: readonly string[]): string[] {
  const foreign = isKeyOf(FOREIGN_NAMES, name.text) ? [FOREIGN_NAMES[name.text]] : [];
  const written = new Map(known.map((spelling) => [spelling.replace(/^`|`$/g, ""), spelling]));
  const near = nearestNames(name.text, written.keys()).flatMap((bare) => written.get(bare) ?? []);
  return [...new Set([...foreign, ...near])].slice(0, MOST_SUGGESTIONS);
}

/** `kx` may be `k*x`. */
function products({ text }: Name, known: readonly string[]): string[] {
  const names = new Set(known);
  return [...names]
    .filter((first) => text.startsWith(first) && names.has(text.slice(first.length)))
    .map((first) => `${first}*${text.slice(first.length)}`);
}

function didYouMean(name: Name, guesses: readonly string[]): Required<Advice> {
  return {
    hint: `Did you mean ${clip(guesses[0])}?`,
    fixes: guesses.map((guess) => replacement(name.span, guess)),
  };
}

function declaration({ program }: Scope, name: Name, user: Statement): Fix {
  const written = writeName(name.text);
  const title = `Declare ${clip(written)} as a parameter`;
  const last = statementsOf(program, "param").at(-1)?.declarations.at(-1);
  if (last) return insertion(last.span.end, `, ${written}`, title);
  return insertion(lineStartBefore(program.text, user.span.start), `param ${written}\n`, title);
}

export function columnList(scope: Scope, tables: readonly DataStatement[]): string {
  const columns = [...new Set(scope.writtenColumns(tables).map(({ written }) => clip(written)))];
  return columns.length > 0 ? `The columns are ${series(columns, "and")}.` : "";
}

export function reportUnknownValue(
  context: Context,
  name: Name,
  user: Statement,
  locals: readonly Name[],
): void {
  if (context.full) return;
  const { scope } = context;
  const before = scope.program.text.slice(
    lineStartBefore(scope.program.text, name.span.start),
    name.span.start,
  );
  if (isKeyOf(STATEMENTS, name.text) && before.trim() === "") {
    const hint = "The line above ends in an operator, a comma or an open bracket. Finish it.";
    return context.report(
      "syntax",
      name.span,
      `${quote(name.text)} is read as part of the statement above.`,
      { hint },
    );
  }
  const tables = scope.tablesSeenBy(user);
  const own = [...locals.map(({ text }) => writeName(text)), ...declaredNames(scope, false)];
  const known = [...own, ...scope.writtenColumns(tables).map(({ written }) => written)];
  const guesses = [...products(name, known), ...suggestions(name, [...known, ...Object.keys(CONSTANTS)])];
  const names = own.length > 0 ? `Declared so far: ${series(own.map(clip), "and")}.` : "";
  const declare = `Declare it with param ${clip(writeName(name.text))}, or with let.`;
  const { hint, fixes } =
    guesses.length > 0
      ? didYouMean(name, guesses)
      : { hint: [declare, names, columnList(scope, tables)].filter(Boolean).join(" "), fixes: [] };
  context.report("unknown-name", name.span, `Unknown name ${quote(name.text)}.`, {
    hint,
    fixes: user.kind === "solve" ? fixes : [...fixes, declaration(scope, name, user)],
  });
}

export function reportUnknownFunction(context: Context, name: Name): void {
  if (context.full) return;
  const known = [...declaredNames(context.scope, true), ...Object.keys({ ...FUNCTIONS, ...REDUCTIONS })];
  const guesses = suggestions(name, known);
  const hint = /^pow(er)?$/.test(name.text)
    ? "A power is written a^b."
    : `Define it with let ${clip(writeName(name.text))}(u) = ….`;
  context.report(
    "unknown-name",
    name.span,
    `Unknown function ${quote(name.text)}.`,
    guesses.length > 0 ? didYouMean(name, guesses) : { hint },
  );
}

export function reportUnknownColumn(context: Context, name: Name): void {
  const { scope } = context;
  const guesses = suggestions(
    name,
    scope.writtenColumns(scope.tables).map(({ written }) => written),
  );
  const advice =
    guesses.length > 0
      ? didYouMean(name, guesses)
      : { hint: columnList(scope, scope.tables) || "Add a data line." };
  context.report("unknown-name", name.span, `No table has a column ${quote(name.text)}.`, advice);
}
