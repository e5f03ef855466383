import type { Binding } from "./resolution";
import type { System } from "./states";
import type { Expression, LetStatement, Name } from "./syntax";
import { walk } from "./tree";

export interface Reached {
  readonly name: Name;
  readonly binding: Binding;
  /** The name among the roots that leads to it: itself, or that of a `let` or a state. */
  readonly via: Name;
}

function follow(
  roots: readonly Expression[],
  bindings: ReadonlyMap<Name, Binding>,
  entersSystems: boolean,
): Reached[] {
  const reached: Reached[] = [];
  const collect = (expressions: readonly Expression[], via?: Name): void =>
    walk(expressions, (name) => {
      const binding = name.kind === "name" && bindings.get(name);
      if (binding && !(binding.kind === "column" && binding.table))
        reached.push({ name, binding, via: via ?? name });
    });
  const entered = new Set<LetStatement | System>();
  const enter = (source: LetStatement | System, expressions: readonly Expression[], via: Name): void => {
    if (!entered.has(source)) collect(expressions, via);
    entered.add(source);
  };
  collect(roots);
  for (const { binding, via } of reached) {
    if (binding.kind === "let") enter(binding.statement, [binding.statement.value], via);
    if (binding.kind === "state" && entersSystems)
      enter(binding.state.system, binding.state.system.expressions, via);
  }
  return reached;
}

/**
 * Every name that the expressions depend on, through any chain of `let`s and of the equations of states, each of which is
 * entered once. The columns of a jump's own table are left out.
 */
export function reach(roots: readonly Expression[], bindings: ReadonlyMap<Name, Binding>): Reached[] {
  return follow(roots, bindings, true);
}

/** The same, but it stops at a state. */
export function reachWithinLets(
  roots: readonly Expression[],
  bindings: ReadonlyMap<Name, Binding>,
): Reached[] {
  return follow(roots, bindings, false);
}

/** The column that a name needs: its own, or the one that its parameter has a copy for each value of. */
export function columnNeeded({ name, binding }: Reached): Name | undefined {
  if (binding.kind === "parameter") return binding.declaration.per;
  return binding.kind === "column" ? name : undefined;
}
