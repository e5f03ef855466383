// What `auto` did to find its start.
import { formatCount, formatNumber } from "../format";
import type { Run, SearchSummary } from "../result";
import { type Block, heading, note, tableOf } from "./blocks";
import { parameterFields } from "./estimates";

type Minimum = SearchSummary["minima"][number];

export function searchBlocks(run: Run): Block[] {
  const { search } = run;
  if (!search) return [];
  const notes = search.notes.map((text): Block => ({ kind: "text", text }));
  if (search.minima.length === 0) return notes;
  const { fields, omitted } = parameterFields<Minimum>(run, 6);
  return [
    ...notes,
    heading(
      `${formatCount(search.minima.length, "minimum", "minima")} from ${formatCount(search.starts, "start")}`,
    ),
    tableOf("minima", search.minima, [
      { title: "", cell: ({ chosen }) => (chosen ? { text: "Chosen", status: run.status } : "") },
      { title: "Sum of squares", numeric: true, cell: ({ rss }) => formatNumber(rss, 8) },
      ...fields,
    ]),
    ...(omitted > 0 ? [note(`The JSON export has ${formatCount(omitted, "more parameter")}.`)] : []),
  ];
}
