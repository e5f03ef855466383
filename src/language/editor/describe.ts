// The Markdown that hovers and completions show. A user's text passes through `plain` or `code`.
import {
  CONSTANTS,
  FUNCTIONS,
  type ConstantName,
  type FunctionEntry,
  type FunctionName,
} from "../catalog/functions";
import type { KeywordEntry } from "../catalog/keywords";
import { METHODS, METHOD_NAMES, NOTATION } from "../catalog/methods";
import { OPTIONS, type OptionName, acceptedValues } from "../catalog/options";
import type { MethodName } from "../run-plan";
import { clip, counted, series } from "../wording";
import type { ColumnFacts, TableFacts } from "./analysis";

const MAX_CODE_LENGTH = 700;

/** As character references, marks can start no link, image, icon or HTML. */
export function plain(text: string): string {
  return clip(text).replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A block whose fence is longer than any run of backticks in it. */
export function code(text: string, language = "lsq"): string {
  const shown = text.length > MAX_CODE_LENGTH ? `${text.slice(0, MAX_CODE_LENGTH)}…` : text;
  const longestRun = Math.max(2, ...(shown.match(/`+/g) ?? []).map(({ length }) => length));
  const fence = "`".repeat(longestRun + 1);
  return `${fence}${language}\n${shown}\n${fence}`;
}

export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function describeKeyword({ form, summary }: KeywordEntry): string {
  return paragraphs(code(form), summary);
}

export function functionForm(name: FunctionName): string {
  const entry: FunctionEntry = FUNCTIONS[name];
  const endless = entry.arity?.[1] === Infinity;
  return `${name}(${[...entry.formals, ...(endless ? ["…"] : [])].join(", ")})`;
}

export function describeFunction(name: FunctionName): string {
  return paragraphs(code(functionForm(name)), FUNCTIONS[name].summary);
}

export function describeConstant(name: ConstantName): string {
  const { value, summary } = CONSTANTS[name];
  return paragraphs(code(Number.isFinite(value) ? `${name} = ${value}` : name), summary);
}

export function describeMethod(name: MethodName): string {
  const { summary, formula, source } = METHODS[name];
  const own = Object.entries(OPTIONS).filter(
    ([, { methods }]) => methods.includes(name) && methods.length < METHOD_NAMES.length,
  );
  return paragraphs(
    `**${name}**${source ? ` (${source})` : ""}: ${summary}`,
    code(formula.replaceAll("; ", "\n"), "text"),
    NOTATION,
    `Its own options: ${own.map(([option]) => `\`${option}\``).join(", ")}.`,
  );
}

/** Such as "a number above 0, `none` or `golden`". */
export function optionValues(name: OptionName): string {
  const values = acceptedValues(OPTIONS[name]).map((value) => (value.includes(" ") ? value : `\`${value}\``));
  return series(values, "or");
}

export function describeOption(name: OptionName): string {
  const { summary, default: initial } = OPTIONS[name];
  return paragraphs(
    `**${name}**: ${summary}`,
    `It takes ${optionValues(name)}.${initial ? ` The default is \`${initial}\`.` : ""}`,
  );
}

function tableTitle({ name, path }: TableFacts): string {
  return plain(path ?? name ?? "the table in this file");
}

const CELL_NOUNS = { number: "number", date: "date", text: "text cell" } as const;

/** Plain text, such as "12 numbers, 0.5 to 20". */
export function columnContents({ type, count, range }: ColumnFacts): string {
  return `${counted(count, CELL_NOUNS[type])}${range ? `, ${range}` : ""}`;
}

export function describeColumn(column: ColumnFacts, table: TableFacts): string {
  const unit = column.unit && !column.name.includes(column.unit) ? ` (${plain(column.unit)})` : "";
  const lacking = table.rowCount - column.count;
  return paragraphs(
    `Column **${plain(column.name)}**${unit} of ${tableTitle(table)}`,
    `${columnContents(column)}${lacking > 0 ? `; no value in ${counted(lacking, "row")}` : ""}`,
  );
}

export function describeTable(table: TableFacts): string {
  const columns = series(
    table.columns.map(({ name }) => `**${plain(name)}**`),
    "and",
  );
  return `${counted(table.rowCount, "row")} of ${columns}`;
}
