import { type Row, SPACES, WIDE_SPACES, splitLine } from "./records";

const IN_BRACKETS = String.raw`\((?:[^()]|\([^()]{0,40}\)){0,80}\)|\[[^\]]{0,80}\]`;
const NAME_WITH_UNIT = new RegExp(String.raw`"[^"]*"|[^\s([]*(?:\s?(?:${IN_BRACKETS})|\s/\s\S+)|\S+`, "g");

/** In `Time (s) Signal [mV]` and `t / s  U / V`, a space does not always end a name. */
export function spacedNames({ text, cells }: Row, width: number): readonly string[] {
  const withUnits = text.match(NAME_WITH_UNIT) ?? [];
  const readings = [
    splitLine(text, WIDE_SPACES),
    withUnits.map((name) => name.trim().replace(/^"(.*)"$/, "$1")),
    splitLine(text, SPACES),
    cells[0]?.endsWith(":") ? cells.slice(1) : [],
    splitLine(text, ","),
  ];
  const isWhole = (name: string): boolean => name.includes("(") === name.includes(")");
  const exact = readings.find((names) => names.length === width && names.every(isWhole));
  return exact?.map((name) => name.replace(/,$/, "").normalize()) ?? readings[1];
}
