// The table of a `per` column's groups, which sorts and filters, and a small plot for each group.
import type { Plot } from "../chart/plot";
import { formatNumber, groupDigits } from "../format";
import type { GroupFlag, GroupSummary, GroupTable } from "../groups";
import type { FitPlot } from "../plots";
import type { Estimate, Run } from "../result";
import { type Field, type Table, tableOf } from "./blocks";
import { partsOf } from "./estimates";
import { fitPlots } from "./fit-plots";

const FLAGS: Record<GroupFlag, string> = {
  undetermined: "not determined",
  "no-signal": "no signal",
  "poor-fit": "poor fit",
};

/** The room above and below the data of a small plot, as a fraction of their range. */
const MARGIN = 0.05;

export interface GroupRow extends GroupSummary {
  /** Empty unless the group is flagged. */
  readonly note: string;
  /** One for each of the listing's `quantities`. */
  readonly estimates: readonly (Estimate | undefined)[];
}

export interface GroupListing {
  readonly column: string;
  /** The parameters and the derived values that each group has. */
  readonly quantities: readonly string[];
  /** The flagged groups first, and otherwise in the order of the data. */
  readonly rows: readonly GroupRow[];
}

/** By the place of a column of the table. */
export interface GroupOrder {
  readonly column: number;
  readonly descending: boolean;
}

interface SortedField extends Field<GroupRow> {
  key(row: GroupRow): string | number | null | undefined;
}

export function groupListing(run: Run, { column, parameters, groups }: GroupTable): GroupListing {
  const byName = new Map([...run.parameters, ...run.derived].map((estimate) => [estimate.name, estimate]));
  const suffix = `[${groups[0]?.name}]`;
  const derived = run.derived.flatMap(({ name }) =>
    name.endsWith(suffix) ? name.slice(0, -suffix.length) : [],
  );
  const quantities = [...parameters, ...derived];
  const rows = groups.map((group): GroupRow => {
    const estimates = quantities.map((quantity) => byName.get(`${quantity}[${group.name}]`));
    const bound = estimates.some((estimate) => estimate?.atBound) ? "at a bound" : "";
    return { ...group, estimates, note: group.flag ? FLAGS[group.flag] : bound };
  });
  return {
    column,
    quantities,
    rows: [...rows.filter(({ note }) => note), ...rows.filter(({ note }) => !note)],
  };
}

function fieldsOf({ column, quantities, rows }: GroupListing): SortedField[] {
  const quantityField = (title: string, k: number): SortedField => ({
    title,
    numeric: true,
    key: ({ estimates }) => estimates[k]?.value,
    cell({ estimates }) {
      const estimate = estimates[k];
      if (!estimate) return "";
      const { value, error } = partsOf(estimate, false);
      return estimate.stderr === null ? formatNumber(estimate.value, 4) : `${value} ± ${error}`;
    },
  });
  const note: SortedField = { title: "Flag", key: ({ note }) => note || null, cell: ({ note }) => note };
  return [
    { title: column, key: ({ name }) => name, cell: ({ name }) => name },
    ...(rows[0]?.note ? [note] : []),
    ...quantities.map(quantityField),
    { title: "Rows", numeric: true, key: (row) => row.rows, cell: (row) => groupDigits(row.rows) },
    { title: "RMS residual", numeric: true, key: ({ rms }) => rms, cell: ({ rms }) => formatNumber(rms, 3) },
  ];
}

/** Puts "A2" before "A10". */
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

/** The rows whose name or flag holds the text. A row without a value in the sorted column comes last. */
export function shownGroups(listing: GroupListing, filter: string, order?: GroupOrder): readonly GroupRow[] {
  const text = filter.trim().toLowerCase();
  const rows = listing.rows.filter(
    ({ name, note }) => name.toLowerCase().includes(text) || note.includes(text),
  );
  const field = order && fieldsOf(listing)[order.column];
  if (!field) return rows;
  const sign = order.descending ? -1 : 1;
  return rows.sort((first, second) => {
    const [a = null, b = null] = [field.key(first), field.key(second)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (typeof a === "string" ? NATURAL_ORDER.compare(a, String(b)) : a - Number(b));
  });
}

export function groupsTable(listing: GroupListing, rows: readonly GroupRow[]): Table {
  return tableOf("groups", rows, fieldsOf(listing));
}

/** With several `per` columns, a series is named by the groups of all of them. */
export function isSeriesOf(group: string, series: string | undefined): boolean {
  return series !== undefined && `, ${series}, `.includes(`, ${group}, `);
}

function rangeOf(fits: readonly FitPlot[]): [number, number] {
  const values = fits.flatMap(({ series }) =>
    series.flatMap(({ points }) => points.y.filter((y) => y !== null)),
  );
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return [least - MARGIN * (most - least), most + MARGIN * (most - least)];
}

/** One plot for each group and fit. All plots of a fit have the same y axis, so that a flat group looks flat. */
export function groupPlots(
  fits: readonly FitPlot[],
  rows: readonly GroupRow[],
  whole: readonly FitPlot[],
): Plot[] {
  const ranges = fits.map((fit, index) => rangeOf([fit, ...whole.slice(index, index + 1)]));
  return rows.flatMap(({ name, note }, place) =>
    fits.flatMap((fit, index) => {
      const series = fit.series.filter((own) => isSeriesOf(name, own.name));
      if (series.length === 0) return [];
      const rowCount = series.reduce((sum, { points }) => sum + points.x.length, 0);
      const [plot] = fitPlots(
        [{ ...fit, series, rowCount, leftOut: undefined, complex: undefined }],
        {},
      ).slice(-1);
      const [least, most] = ranges[index];
      return {
        ...plot,
        name: `group-${place}-${index}`,
        title: note ? `${name}: ${note}` : name,
        description: `Group ${name}. ${plot.description}`,
        note: undefined,
        y: most > least ? { ...plot.y, range: [least, most] as const } : plot.y,
        layers: plot.layers.map((layer) => ({ ...layer, label: undefined })),
      };
    }),
  );
}
