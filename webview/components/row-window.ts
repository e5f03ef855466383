// Which rows of a long table need to exist.

/** In pixels; styles/tables.css gives rows the same height. */
export const ROW_HEIGHT = 24;
/** A table with more rows scrolls within a box of this many, the header apart. */
export const VISIBLE_ROWS = 14;
const SPARE_ROWS = 8;

/** The rows from `first` up to but not including `end`. */
export function rowWindow(scrollTop: number, rowCount: number): { first: number; end: number } {
  const top = Math.min(Math.floor(scrollTop / ROW_HEIGHT), rowCount - VISIBLE_ROWS);
  return { first: Math.max(0, top - SPARE_ROWS), end: Math.min(rowCount, top + VISIBLE_ROWS + SPARE_ROWS) };
}

/** The scroll position nearest to the present one at which a row is in view. */
export function scrollToShow(row: number, scrollTop: number): number {
  return Math.min(row * ROW_HEIGHT, Math.max(scrollTop, (row + 2 - VISIBLE_ROWS) * ROW_HEIGHT));
}

/** Where a key moves the selection; undefined for any other key. */
export function rowAfterKey(key: string, row: number, rowCount: number): number | undefined {
  const moves = new Map([
    ["ArrowUp", -1],
    ["ArrowDown", 1],
    ["PageUp", -VISIBLE_ROWS],
    ["PageDown", VISIBLE_ROWS],
    ["Home", -Infinity],
    ["End", Infinity],
  ]);
  const move = moves.get(key);
  return move === undefined ? undefined : Math.max(0, Math.min(rowCount - 1, row + move));
}
