import { LIMITS } from "../limits";
import { type Reached, columnNeeded } from "../reach";
import type { Expression, LetStatement } from "../syntax";
import { walk } from "../tree";
import type { Context } from "./context";

/**
 * The columns and parameters that expressions depend on. Each `let` is summed up once, with one example of each
 * column, so that many statements sharing a long formula cost little.
 */
export class Dependencies {
  private readonly ofLet = new Map<LetStatement, readonly Reached[]>();
  private linksLeft: number = LIMITS.links;

  /** In `lets`, each comes after those that it uses. */
  constructor(
    private readonly context: Context,
    lets: readonly LetStatement[],
  ) {
    for (const statement of lets) {
      const examples = new Map<string | undefined, Reached>();
      for (const dependency of this.of([statement.value])) {
        const column = columnNeeded(dependency);
        const key = column && `${dependency.binding.kind} ${context.source(column.span)}`;
        if (!examples.has(key)) examples.set(key, dependency);
      }
      this.ofLet.set(statement, [...examples.values()]);
    }
  }

  of(roots: readonly Expression[]): Reached[] {
    const dependencies: Reached[] = [];
    walk(roots, (via) => {
      const binding = via.kind === "name" && this.context.bindings.get(via);
      if (!binding || this.linksLeft < 0) return;
      if (binding.kind === "column" || binding.kind === "parameter")
        dependencies.push({ name: via, binding, via });
      if (binding.kind !== "let") return;
      const inherited = this.ofLet.get(binding.statement) ?? [];
      for (const dependency of inherited) dependencies.push({ ...dependency, via });
      this.linksLeft -= inherited.length;
      if (this.linksLeft < 0)
        this.context.report("limit", via.span, "Too many formulas depend on too many columns.");
    });
    return dependencies;
  }
}
