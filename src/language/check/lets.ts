import { LIMITS } from "../limits";
import { writeName } from "../parse/lexer";
import type { Expression, LetStatement, Name } from "../syntax";
import { expressionsOf, statementsOf, walk } from "../tree";
import { clip, quote, replacement, series } from "../wording";
import type { Context } from "./context";

interface Use {
  readonly name: Name;
  readonly statement: LetStatement;
}

function usesIn({ bindings }: Context, expression: Expression): Use[] {
  const uses: Use[] = [];
  walk([expression], (name) => {
    const binding = name.kind === "name" ? bindings.get(name) : undefined;
    if (name.kind === "name" && binding?.kind === "let") uses.push({ name, statement: binding.statement });
  });
  return uses;
}

function reportCycle(context: Context, cycle: readonly LetStatement[], closing: Name): void {
  const { scope } = context;
  const names = cycle.map(({ name }) => quote(name.text));
  const message =
    cycle.length === 1
      ? `${names[0]} is defined by itself.`
      : `${series(names, "and")} are defined by one another.`;
  const column = writeName(closing.text, true);
  const advice = scope.hasColumn(closing.text)
    ? {
        hint: `The let hides the column of that name. Rename it, or write ${clip(column)} for the column.`,
        fixes: [replacement(closing.span, column)],
      }
    : { hint: "A let cannot depend on itself. For an implicit relation, use a param and an equation." };
  context.report("circular", closing.span, message, advice);
}

/** Each `let` after those that it uses. The search keeps its own stack, since a chain may be very long. */
function sortLets(context: Context): LetStatement[] {
  const sorted = new Set<LetStatement>();
  const path: { statement: LetStatement; uses: Use[] }[] = [];
  const placeInPath = new Map<LetStatement, number>();
  const enter = (statement: LetStatement): void => {
    placeInPath.set(statement, path.length);
    path.push({ statement, uses: usesIn(context, statement.value).reverse() });
  };
  for (const root of statementsOf(context.scope.program, "let")) {
    if (!sorted.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const use = top.uses.pop();
      if (!use) {
        sorted.add(top.statement);
        path.pop();
      } else if (!placeInPath.has(use.statement)) {
        enter(use.statement);
      } else if (!sorted.has(use.statement) && !context.full) {
        const cycle = path.slice(placeInPath.get(use.statement)).map(({ statement }) => statement);
        reportCycle(context, cycle, use.name);
      }
    }
  }
  return [...sorted];
}

/** Reports circular definitions, and chains too long for a recursive walk. Gives each `let` after those that it uses. */
export function checkLets(context: Context): LetStatement[] {
  const sorted = sortLets(context);
  const depths = new Map<LetStatement, number>();
  const checkedDepth = (expression: Expression): number => {
    if (expression.kind === "number") return 1;
    let deepest = 0;
    walk([expression], (node, depth) => {
      const binding = node.kind === "name" ? context.bindings.get(node) : undefined;
      const below = binding?.kind === "let" ? (depths.get(binding.statement) ?? 0) : 0;
      deepest = Math.max(deepest, depth + below);
    });
    // An infinite depth stands for a let that was reported already.
    if (deepest <= LIMITS.depth || deepest === Infinity) return deepest;
    const message = `Counting the lets that it uses, this chains more than ${LIMITS.depth} operations.`;
    context.report("limit", expression.span, message, { hint: "Write a long sum as sum(… for j in 1..n)." });
    return Infinity;
  };
  for (const statement of sorted) depths.set(statement, checkedDepth(statement.value));
  for (const statement of context.scope.program.statements)
    if (statement.kind !== "let") expressionsOf(statement).forEach(checkedDepth);
  return sorted;
}
