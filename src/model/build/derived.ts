// The lets that depend on parameters alone, which are reported beside them.
import { reach } from "../../language/reach";
import type { LetStatement } from "../../language/syntax";
import { statementsOf } from "../../language/tree";
import { type Derived, ONE_ROW } from "../model";
import { isComplex } from "./complex-values";
import { checkIndices } from "./index-check";
import { Lowering, type LoweringContext } from "./lowering";
import { experimentsOfFormula } from "./ode/derived-states";
import type { Systems } from "./ode/systems";
import { NO_TABLE } from "./scope";

function valuesOf(
  context: LoweringContext,
  shared: Lowering,
  systems: Systems,
  { name, value, formals }: LetStatement,
): Derived[] {
  if (formals || shared.itemsOf(value)) return [];
  const reached = reach([value], context.bindings);
  const declarations = reached.flatMap(({ binding }) =>
    binding.kind === "parameter" ? [binding.declaration] : [],
  );
  if (declarations.length === 0) return [];
  const derive = (label: string, lowering: Lowering): Derived[] => {
    const node = lowering.lowerAny(value);
    if (isComplex(context.graph, node)) return [];
    checkIndices(context.graph, node, ONE_ROW, () => "");
    return [{ name: label, span: name.span, node }];
  };
  const experiments = experimentsOfFormula(context, systems, value);
  if (experiments)
    return experiments.flatMap(({ label, lowering }) =>
      derive(label ? `${name.text}[${label}]` : name.text, lowering),
    );
  if (reached.some(({ binding }) => binding.kind === "column")) return [];
  const groupings = declarations
    .filter(({ per }) => per)
    .map((declaration) => context.variableOf(declaration, name).labels ?? []);
  if (groupings.length === 0) return derive(name.text, shared);
  // A formula of `per` parameters has a value for each group that they all have.
  return groupings[0]
    .filter((label) => groupings.every((labels) => labels.includes(label)))
    .flatMap((label) => {
      const group = (_per: unknown, labels: readonly string[]): number =>
        context.graph.constant(labels.indexOf(label));
      return derive(`${name.text}[${label}]`, new Lowering(context, { ...NO_TABLE, group }));
    });
}

export function derivedQuantities(context: LoweringContext, shared: Lowering, systems: Systems): Derived[] {
  return statementsOf(context.program, "let").flatMap((statement) =>
    valuesOf(context, shared, systems, statement),
  );
}
