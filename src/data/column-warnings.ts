// Columns that were read as written, but may not mean what they say.
import { letterTest } from "../language/letters";
import { quote } from "../language/wording";
import { formatDate } from "../result/format";
import { SERIAL_OF_1970 } from "./dates";
import type { Notice } from "./fault";
import type { Column } from "./table";

/** The years 1990 to 2049, as a spreadsheet counts days. */
const LIKELY_SERIALS = [32_874, 54_789];

const namesDates = letterTest((L) => `(?<![${L}])(date|day|datum|datetime|timestamp)(?![${L}])`, "i");

function serialDates({ name, values }: Column): Notice[] {
  if (!namesDates(name)) return [];
  const first = values.find((value) => !Number.isNaN(value));
  if (first === undefined || values.some((value) => value < LIKELY_SERIALS[0] || value > LIKELY_SERIALS[1]))
    return [];
  const message = `Column ${name} was read as plain numbers, but ${first} may be a spreadsheet's way of writing ${formatDate(first - SERIAL_OF_1970)}.`;
  const hint = `If so, format the cells as dates, or subtract ${SERIAL_OF_1970} before comparing them with dates.`;
  return [{ code: "data-format", severity: "info", message, hint }];
}

function similarLabels({ name }: Column, sample: readonly string[]): Notice[] {
  const spellings = new Map<string, string>();
  for (const label of sample) {
    const key = label.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const earlier = spellings.get(key) ?? label;
    if (earlier !== label) {
      const message = `In column ${name}, ${quote(earlier)} and ${quote(label)} count as different texts.`;
      return [
        { code: "data-format", severity: "info", message, hint: "If they are one group, spell them alike." },
      ];
    }
    spellings.set(key, label);
  }
  return [];
}

/** A total below the rows is a footer. One among them, or with more words to it, is read as a row. */
function totals({ name }: Column, sample: readonly string[]): Notice[] {
  const label = sample.find((text) => /^((grand |sub-?)?totals?|sum|mean|average)\b/i.test(text));
  if (label === undefined) return [];
  const message = `The rows that have ${quote(label)} in column ${name} were read as data.`;
  const hint =
    "If they only sum up other rows, start their lines with #, or leave them out with a where clause.";
  return [{ code: "data-format", severity: /total$/i.test(label) ? "warning" : "info", message, hint }];
}

export function columnWarnings(column: Column, sample: readonly string[]): Notice[] {
  if (column.type === "text") return [...similarLabels(column, sample), ...totals(column, sample)];
  return column.type === "number" ? serialDates(column) : [];
}
