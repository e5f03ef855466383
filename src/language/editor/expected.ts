// Places in a statement where no formula is expected.
import { REACTION_CLAUSES } from "../catalog/keywords";
import { type Token, is, isKeywordOf, isName } from "../parse/lexer";
import type { Statement } from "../syntax";
import type { CursorContext } from "./cursor-context";

/** Whether the user is making up a name, so that nothing can be offered. */
export function isNaming(statement: Statement, { before, brackets }: CursorContext): boolean {
  const previous = before.at(-1);
  if (statement.kind === "let") return !before.some((token) => is(token, "=")) || is(previous, "for");
  if (statement.kind === "ode") return !before.some((token) => is(token, "="));
  if (statement.kind === "curve") return before.length === 1;
  if (statement.kind === "param") {
    const opensNames = (opener: Token): boolean =>
      is(opener, "(") && ["param", ","].some((text) => is(before[before.indexOf(opener) - 1], text));
    const isInList = brackets.length === 0 || (brackets.length === 1 && opensNames(brackets[0].opener));
    return isInList && (before.length === 1 || is(previous, ",") || is(previous, "("));
  }
  return is(previous, "for");
}

/** Whether only a state can stand here: in the sides of a reaction, and where a value is given to one. */
export function wantsState({ kind }: Statement, { before, brackets }: CursorContext): boolean {
  if (kind === "reaction") {
    const followsName = isName(before.at(-1)) && before.length > 1;
    return !followsName && !before.slice(1).some((token) => isKeywordOf(REACTION_CLAUSES, token));
  }
  if (kind === "initial") return brackets.length === 0 && (before.length === 1 || is(before.at(-1), ","));
  return kind === "jump" && before.length === 1;
}
