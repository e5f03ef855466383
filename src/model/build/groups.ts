// Formulas of `per` parameters outside a fit, which have a value for each group.
import { columnNeeded, reach } from "../../language/reach";
import type { Expression, Name } from "../../language/syntax";
import { Lowering, type LoweringContext } from "./lowering";
import { NO_TABLE, inGroup } from "./scope";

/** One lowering for each group that all the `per` parameters have, or else `shared` alone. */
export function loweringsByGroup(
  context: LoweringContext,
  shared: Lowering,
  expressions: readonly Expression[],
): { label?: string; lowering: Lowering }[] {
  const labelsOf = (name: Name): readonly string[] | undefined => {
    const binding = context.bindings.get(name);
    return binding?.kind === "parameter" ? context.variableOf(binding.declaration, name).labels : undefined;
  };
  const groupings = reach(expressions, context.bindings)
    .filter((use) => use.binding.kind === "parameter" && columnNeeded(use))
    .map(({ name }) => new Set(labelsOf(name)));
  if (groupings.length === 0) return [{ lowering: shared }];
  return [...groupings[0]]
    .filter((label) => groupings.every((labels) => labels.has(label)))
    .map((label) => {
      const text = { value: label, span: expressions[0].span };
      return { label, lowering: new Lowering(context, inGroup(context.graph, NO_TABLE, text)) };
    });
}
