import type { Diagnostic } from "../../language/diagnostic";
import type { Runaway } from "../../methods/ending";
import { type Case, show } from "./case";

function combinationOf(study: Case, { movers }: Runaway): string | undefined {
  if (movers.length !== 2) return undefined;
  const { x } = study.outcome;
  const [lead, other] = movers.map(({ slot }) => ({ name: study.nameOf(slot), value: x[slot] }));
  const power = Math.round(movers[1].power);
  if (power === 0 || Math.abs(power) > 2 || Math.abs(power - movers[1].power) > 0.1) return undefined;
  if (power === 1 && Math.abs(other.value + lead.value) < 0.02 * Math.abs(lead.value))
    return `${other.name} + ${lead.name} ≈ ${show(other.value + lead.value, 3)}`;
  const raised = Math.abs(power) === 1 ? lead.name : `${lead.name}^${Math.abs(power)}`;
  const value = other.value / lead.value ** power;
  return Number.isFinite(value)
    ? `${other.name}${power > 0 ? "/" : "*"}${raised} ≈ ${show(value)}`
    : undefined;
}

export function runaway(study: Case, ending: Runaway): Diagnostic {
  const [growing, shrinking] = [1, -1].map((sign) =>
    ending.movers
      .filter(({ power }) => sign * power > 0)
      .map(({ slot }) => slot)
      .sort((a, b) => a - b),
  );
  const motion = `${study.names(growing)} ${growing.length > 1 ? "grow" : "grows"} ${growing.some((slot) => study.outcome.x[slot] < 0) ? "in size " : ""}without end`;
  const shrinkage =
    shrinking.length > 0
      ? ` and ${study.names(shrinking)} ${shrinking.length > 1 ? "shrink" : "shrinks"} to 0`
      : "";
  const combination = combinationOf(study, ending);
  const determined = combination
    ? ` Only ${combination} is determined.`
    : ending.movers.length > 1
      ? " Only a combination of them is determined."
      : "";
  const lead = ending.movers[0].slot;
  const hint = study.hasFits
    ? `The data do not show what ${study.nameOf(lead)} stands for. Use the simpler model that this one tends to, fix or bound ${study.nameOf(lead)}, or measure over a wider range.`
    : `The equations may have no finite solution. Check them, or bound ${study.nameOf(lead)}.`;
  const fixes = study.switchTo("auto");
  const elsewhere = fixes
    ? " This is as seen from the start: solve auto may find a finite minimum elsewhere."
    : "";
  return study.say(
    "error",
    "runaway",
    study.spanOf(lead),
    `The best fit lies at infinity: it keeps improving as ${motion}${shrinkage}.${determined}`,
    { hint: hint + elsewhere, fixes },
  );
}
