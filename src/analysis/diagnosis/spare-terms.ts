// Names the terms of a sum that the data do not need.
import type { Diagnostic } from "../../language/diagnostic";
import { series } from "../../language/wording";
import type { DiagnosisContext } from "./context";

const MOST_NAMED = 6;

export function spareTerms(context: DiagnosisContext): Diagnostic[] {
  const { spare = [] } = context.solution.search ?? {};
  if (spare.length === 0) return [];
  const lists = spare.map((slots) => `(${slots.map((slot) => context.nameOf(slot)).join(", ")})`);
  const [message, hint] =
    spare.length === 1
      ? [
          `The term with ${context.names(spare[0])} is spare: the other terms fit the data about as well without it.`,
          "Remove one term from the sum. The values of a spare term describe only noise.",
        ]
      : [
          `${spare.length} terms are spare, those with ${series(lists, "and", MOST_NAMED)}: the other terms fit the data about as well without them.`,
          `Remove ${spare.length} terms from the sum. The values of a spare term describe only noise.`,
        ];
  return [context.diagnostic("warning", "spare-term", context.spanOf(spare[0][0]), message, { hint })];
}
