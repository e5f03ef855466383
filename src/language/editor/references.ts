import type { Binding } from "../resolution";
import { declaredName } from "../scope";
import { fold } from "../spelling";
import type { Name } from "../syntax";
import type { Analysis, Occurrence } from "./analysis";

/** The name that declares it, for whatever is declared in the text. */
export function declarationOf(binding: Binding): Name | undefined {
  switch (binding.kind) {
    case "parameter":
    case "let":
    case "state":
    case "curve":
      return declaredName(binding);
    case "local":
      return binding.declaration;
    case "table":
      return binding.statement.name;
    default:
      return undefined;
  }
}

/** Columns are the same if they are so in some table, however they are spelled. */
function isSameColumn(analysis: Analysis, name: Name): (other: Name) => boolean {
  const meant = analysis.columnsMeant(name);
  if (meant.length === 0) return (other) => fold(other.text) === fold(name.text);
  return (other) =>
    analysis
      .columnsMeant(other)
      .some((a) => meant.some((b) => a.table === b.table && a.position === b.position));
}

/** Every occurrence of the thing named at the offset, its declaration included. */
export function referencesAt(analysis: Analysis, offset: number): Occurrence[] {
  const origin = analysis.occurrenceAt(offset);
  if (!origin) return [];
  const sameKind = analysis.occurrences.filter(({ binding }) => binding.kind === origin.binding.kind);
  const declaration = declarationOf(origin.binding);
  if (declaration) return sameKind.filter(({ binding }) => declarationOf(binding) === declaration);
  const same =
    origin.binding.kind === "column"
      ? isSameColumn(analysis, origin.name)
      : ({ text }: Name) => text === origin.name.text;
  return sameKind.filter(({ name }) => same(name));
}
