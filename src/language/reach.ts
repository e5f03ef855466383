import type { Binding } from "./resolution";
import type { Expression, LetStatement, Name } from "./syntax";
import { walk } from "./tree";

export interface Reached {
  readonly name: Name;
  readonly binding: Binding;
  /** The name among the roots that leads to it: itself, or that of a `let`. */
  readonly via: Name;
}

/** Every name that the expressions depend on, through any chain of `let`s, each of which is entered once. */
export function reach(roots: readonly Expression[], bindings: ReadonlyMap<Name, Binding>): Reached[] {
  const reached: Reached[] = [];
  const collect = (expressions: readonly Expression[], via?: Name): void =>
    walk(expressions, (name) => {
      const binding = name.kind === "name" && bindings.get(name);
      if (binding) reached.push({ name, binding, via: via ?? name });
    });
  const entered = new Set<LetStatement>();
  collect(roots);
  for (const { binding, via } of reached) {
    if (binding.kind !== "let" || entered.has(binding.statement)) continue;
    entered.add(binding.statement);
    collect([binding.statement.value], via);
  }
  return reached;
}

/** The column that a name needs: its own, or the one that its parameter has a copy for each value of. */
export function columnNeeded({ name, binding }: Reached): Name | undefined {
  if (binding.kind === "parameter") return binding.declaration.per;
  return binding.kind === "column" ? name : undefined;
}
