// Which rows of a long table need to exist.

/** In pixels; styles/tables.css gives rows the same height. */
export const ROW_HEIGHT = 24;
const OVERSCAN_ROWS = 8;

/** A table of `rowCount` rows that scrolls within a box of `visibleRows`, its header apart. */
export interface TableSize {
  readonly rowCount: number;
  readonly visibleRows: number;
}

/** The rows from `first` up to but not including `end`. */
export function rowWindow(
  scrollTop: number,
  { rowCount, visibleRows }: TableSize,
): { first: number; end: number } {
  const top = Math.min(Math.floor(scrollTop / ROW_HEIGHT), rowCount - visibleRows);
  return {
    first: Math.max(0, top - OVERSCAN_ROWS),
    end: Math.min(rowCount, top + visibleRows + OVERSCAN_ROWS),
  };
}

/** The scroll position nearest to the present one at which a row is in view, clear of a scroll bar beneath. */
export function scrollToShow(row: number, scrollTop: number, { visibleRows }: TableSize): number {
  return Math.min(row * ROW_HEIGHT, Math.max(scrollTop, (row + 2 - visibleRows) * ROW_HEIGHT));
}

/** Where a key moves the selection; undefined for any other key. */
export function rowAfterKey(
  key: string,
  row: number,
  { rowCount, visibleRows }: TableSize,
): number | undefined {
  const moves = new Map([
    ["ArrowUp", -1],
    ["ArrowDown", 1],
    ["PageUp", -visibleRows],
    ["PageDown", visibleRows],
    ["Home", -Infinity],
    ["End", Infinity],
  ]);
  const move = moves.get(key);
  return move === undefined ? undefined : Math.max(0, Math.min(rowCount - 1, row + move));
}
