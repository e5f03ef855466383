// The groups of a `per` column: a table that sorts and filters, and small plots of a page of its rows.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { groupListing, groupPlots, groupsTable, shownGroups } from "../../src/result/display/groups";
import { formatCount, groupDigits } from "../../src/result/format";
import { Plots } from "../components/plot";
import { TableView } from "../components/table";
import { Tool } from "../components/tool";
import { useLatestAnswer } from "../state/queries";
import { useView } from "../state/view";
import { Dropdown, TextField } from "../toolkit";
import type { TabProps } from "./tab";

const PLOTS_PER_PAGE = 12;
const VISIBLE_ROWS = 8;

export function GroupsTab({ run, paused }: TabProps): VNode {
  const [{ groupColumn = 0, groupFilter = "", groupOrder }, changeView] = useView();
  const [selected, select] = useState(0);
  const tables = run.groups ?? [];
  const summary = tables[groupColumn] ?? tables[0];
  const listing = useMemo(() => groupListing(run, summary), [run, summary]);
  const rows = useMemo(
    () => shownGroups(listing, groupFilter, groupOrder),
    [listing, groupFilter, groupOrder],
  );
  const table = useMemo(() => groupsTable(listing, rows), [rows]);
  const flagged = useMemo(() => listing.rows.filter(({ note }) => note).length, [listing]);
  const current = Math.max(0, Math.min(selected, rows.length - 1));
  const first = current - (current % PLOTS_PER_PAGE);
  const page = useMemo(() => rows.slice(first, first + PLOTS_PER_PAGE), [rows, first]);
  const change: typeof changeView = (to) => {
    changeView(to);
    select(0);
  };
  const sortBy = (column: number): void => {
    const isSame = groupOrder?.column === column;
    change({ groupOrder: isSame && groupOrder.descending ? undefined : { column, descending: isSame } });
  };

  // The result of a large plate holds the curves of few groups, so those of a page are drawn on demand.
  const parameters = useMemo(() => run.parameters.map(({ value }) => value), [run]);
  const answer = useLatestAnswer(
    run,
    paused ? undefined : { kind: "sketch", request: { parameters, groups: page.map(({ name }) => name) } },
  );
  const drawn = answer?.kind === "sketch" ? answer.sketch.plots : run.plots;
  const plots = useMemo(() => groupPlots(drawn ?? [], page, run.plots ?? []), [drawn, page]);

  return (
    <>
      <div class="controls">
        {tables.length > 1 && (
          <Dropdown
            label="Column"
            options={tables.map(({ column }) => column)}
            selected={tables.indexOf(summary)}
            onChange={(groupColumn) => change({ groupColumn, groupOrder: undefined })}
          />
        )}
        <TextField
          label="Filter by name or flag"
          size={20}
          isLive
          value={groupFilter}
          onChange={(groupFilter) => change({ groupFilter })}
        />
        <span class="note" aria-live="polite">
          {rows.length < listing.rows.length && `${groupDigits(rows.length)} of `}
          {formatCount(listing.rows.length, "group")}, {groupDigits(flagged)} flagged
        </span>
      </div>
      <TableView
        table={table}
        current={current}
        onSelect={select}
        visibleRows={VISIBLE_ROWS}
        order={groupOrder}
        onSort={sortBy}
      />
      {rows.length > PLOTS_PER_PAGE && (
        <div class="controls">
          <Tool
            text="Previous"
            title="Plot the groups before these"
            onClick={() => select(Math.max(0, first - PLOTS_PER_PAGE))}
          />
          <span class="note">
            Rows {groupDigits(first + 1)} to {groupDigits(first + page.length)} of the table
          </span>
          <Tool
            text="Next"
            title="Plot the groups after these"
            onClick={() => select(first + PLOTS_PER_PAGE < rows.length ? first + PLOTS_PER_PAGE : current)}
          />
        </div>
      )}
      <div class="small-plots">
        <Plots plots={plots} />
      </div>
      {answer?.kind === "failed" && (
        <p class="note" role="alert">
          {answer.message}
        </p>
      )}
    </>
  );
}
