// A column of times without dates has one unit, and a clock may pass midnight. No single cell shows either.
import type { Heading } from "./columns";
import { SECONDS_PER_DAY } from "./dates";
import type { Notice } from "./fault";
import type { Column } from "./table";

const MINUTES_PER_DAY = 1440;
const SAYS_MINUTES = /(?<![a-z:])(m{1,2}|min):(s{1,2}|sec)(?![a-z])|(^|[([/]\s*)min(ute)?s?[)\]]?$/i;
const SAYS_HOURS = /(?<![a-z])h{1,2}:(m{1,2}|min)(?![a-z:])|(^|[([/]\s*)(h|hrs?|hours?)[)\]]?$/i;
const SAYS_THREE_PARTS = /h:m{1,2}:s/i;
const SAYS_CLOCK = /clock|of.day|uhrzeit/i;
const SAYS_ELAPSED = /elapsed|duration|relative/i;

/** Records how the cells of a column are written. Until `finish`, a cell such as `20:00` holds hours and minutes. */
export class TimeForms {
  private readonly isShort: Uint8Array;
  private readonly seen = { short: false, stopwatch: false, full: false, clock: false };

  constructor(capacity: number) {
    this.isShort = new Uint8Array(capacity);
  }

  add(row: number, cell: string): void {
    if (cell.indexOf(":") !== cell.lastIndexOf(":")) this.seen.full = true;
    else if (/^-?\d+:\d\d$/.test(cell)) [this.isShort[row], this.seen.short] = [1, true];
    else if (/\d[.,]\d+$/.test(cell)) this.seen.stopwatch = true;
    else this.seen.clock = true;
  }

  /** Gives all short cells one unit, in `values`, and says which. */
  finish(values: Float64Array, heading: Heading): Pick<Column, "note" | "notices"> {
    const { name, unit = "" } = heading;
    const { short, stopwatch, full, clock } = this.seen;
    const note = (form: string): string => `${name} as ${form}, counted in days`;
    if (!short) return { note: note(full || clock ? "hours:minutes:seconds" : "minutes:seconds") };
    const says = (pattern: RegExp): boolean => pattern.test(name) || pattern.test(unit);
    let inMinutes = false;
    let severity: Notice["severity"] | undefined;
    if (clock || says(SAYS_HOURS)) inMinutes = false;
    else if (stopwatch || says(SAYS_MINUTES)) inMinutes = true;
    else if (full) inMinutes = this.roughness(values, 1 / 60) < this.roughness(values, 1);
    else if (says(SAYS_THREE_PARTS)) [inMinutes, severity] = [true, "warning"];
    else if (!says(SAYS_CLOCK)) severity = "info";
    if (inMinutes)
      for (let row = 0; row < values.length; row++)
        if (this.isShort[row]) values[row] = Math.round(values[row] * MINUTES_PER_DAY) / SECONDS_PER_DAY;
    const [read, other] = inMinutes ? ["minutes:seconds", "hh:mm"] : ["hours:minutes", "mm:ss"];
    const message = `Times such as 20:00 in column ${name} were read as ${read}. The file does not show their unit.`;
    const hint = `If that is wrong, write (${other}) after the name of the column, in the header or in a columns clause.`;
    return { note: note(read), notices: severity && [{ code: "data-format", severity, message, hint }] };
  }

  /** The sum of squared steps. It is smaller under the right unit, where short and full cells join without a jump. */
  private roughness(values: Float64Array, shortScale: number): number {
    let [sum, previous] = [0, NaN];
    for (let row = 0; row < values.length; row++) {
      const value = this.isShort[row] ? values[row] * shortScale : values[row];
      if (Number.isNaN(value)) continue;
      if (!Number.isNaN(previous)) sum += (value - previous) ** 2;
      previous = value;
    }
    return sum;
  }
}

/** A row at which the times turn against their usual direction, or leap by more than half a day. */
interface Jump {
  readonly row: number;
  /** In days, positive in the usual direction. */
  readonly size: number;
}

function jumpsOf(values: Float64Array): { direction: number; jumps: Jump[] } {
  const visitSteps = (visit: (row: number, step: number) => void): void => {
    for (let row = 0, previous = NaN; row < values.length; row++) {
      if (Number.isNaN(values[row])) continue;
      if (!Number.isNaN(previous)) visit(row, values[row] - previous);
      previous = values[row];
    }
  };
  let balance = 0;
  visitSteps((_, step) => (balance += Math.sign(step)));
  const direction = balance < 0 ? -1 : 1;
  const jumps: Jump[] = [];
  visitSteps((row, step) => {
    const size = direction * step;
    if (size < 0 || size > 0.5) jumps.push({ row, size });
  });
  return { direction, jumps };
}

/** The jumps at which a new day or group begins, as shown by a date, or by a column that changes only at jumps. */
function groupStarts(others: readonly Column[], jumps: readonly Jump[]): Set<number> {
  const jumpRows = new Set(jumps.map(({ row }) => row));
  const starts = new Set<number>();
  for (const column of others) {
    const cells = column.type === "text" ? column.categories().codes : column.values;
    const isCalendar = column.type === "date" && !column.isTimeOnly;
    const changes: number[] = [];
    let isGrouping = true;
    for (let row = 1; row < cells.length && isGrouping; row++) {
      if (cells[row] === cells[row - 1] || Number.isNaN(cells[row])) continue;
      if (jumpRows.has(row)) changes.push(row);
      else isGrouping = isCalendar;
    }
    if (isGrouping) for (const row of changes) starts.add(row);
  }
  return starts;
}

function countDays(column: Column, others: readonly Column[], lineOf: (row: number) => number): Column {
  const { name, values } = column;
  if (SAYS_ELAPSED.test(name) || values.some((value) => value < 0 || value >= 1)) return column;
  const { direction, jumps } = jumpsOf(values);
  if (!jumps.some(({ size }) => size < -0.5)) return column;
  const starts = groupStarts(others, jumps);
  const drops = jumps.filter(({ row, size }) => size < 0 && !starts.has(row));
  // Times in no order are times of day. Rows of 0:00 at the end only pad a run that was stopped early.
  if (drops.length === 0 || drops.some(({ size }) => size >= -0.5)) return column;
  const rest = values.subarray(drops[0].row);
  if (rest.length > 1 && rest.every((value) => value === 0)) return column;

  const line = lineOf(drops[0].row);
  const withNotice = (severity: Notice["severity"], message: string, hint: string): Column => ({
    ...column,
    notices: [{ code: "data-format", severity, message, hint, line }],
  });
  const first = values.find((value) => !Number.isNaN(value));
  if (drops.every(({ row }) => values[row] === first) && !SAYS_CLOCK.test(name))
    return withNotice(
      "warning",
      `The times in column ${name} return to their first value on line ${line}. This was read as a new series, not as the next day.`,
      "If a clock passed midnight there, put the word clock in the name of the column.",
    );
  const midnights = new Set(drops.map(({ row }) => row));
  for (let row = 0, days = 0; row < values.length; row++) {
    days = starts.has(row) ? 0 : midnights.has(row) ? days + direction : days;
    values[row] += days;
  }
  return {
    ...withNotice(
      "info",
      `The times in column ${name} pass midnight on line ${line}, so the rows from there on count as another day.`,
      "If a new series starts there, put the word elapsed in the name of the column.",
    ),
    note: `${column.note}, past midnight`,
  };
}

/** Adds a day to clock times at each midnight. */
export function unwrapMidnights(columns: readonly Column[], lineOf: (row: number) => number): Column[] {
  return columns.map((column) => {
    const others = column.isTimeOnly && columns.filter((other) => other !== column);
    return others ? countDays(column, others, lineOf) : column;
  });
}
