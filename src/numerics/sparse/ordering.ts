// An order of elimination that keeps the factor of JᵀJ sparse. Two columns are neighbours if they share a row.
//
// Columns with many rows come last. For a model with groups, that leaves one small connected component for each group:
// the block-arrow form, in which the shared parameters meet only the Schur complement. A larger component is ordered
// as a band if it is narrow (Cuthill and McKee 1969), and otherwise by nested dissection (George and Liu 1978).
import { indices, median } from "../vector";
import { type Pattern, rowCountOf } from "./pattern";

/** A column comes last if it has more than `rows` entries, and more than `ofMedian` times those of the median column. */
const DENSE_COLUMN = { rows: 32, ofMedian: 8 };
/** A component of at most so many columns keeps their own order, and one whose levels are no wider is a band. */
const NARROW = 24;

class Dissection {
  /** Filled from the end. */
  readonly order: Int32Array;
  private unplaced: number;
  private readonly isPlaced: Uint8Array;
  /** The number of the last search that reached each column, and each row. */
  private readonly columnSeen: Int32Array;
  private readonly rowSeen: Int32Array;
  private readonly queue: Int32Array;
  private searches = 0;

  constructor(
    private readonly columnsByRow: Pattern,
    private readonly rowsByColumn: Pattern,
  ) {
    const size = (this.unplaced = rowCountOf(rowsByColumn));
    [this.order, this.columnSeen, this.queue] = [0, 1, 2].map(() => new Int32Array(size));
    this.isPlaced = new Uint8Array(size);
    this.rowSeen = new Int32Array(rowCountOf(columnsByRow));
  }

  /** Puts these columns, in their order, before all that are placed already. */
  placeLast(columns: ArrayLike<number>): void {
    this.order.set(columns, (this.unplaced -= columns.length));
    for (let k = 0; k < columns.length; k++) this.isPlaced[columns[k]] = 1;
  }

  /** Orders each connected component that has one of the columns. */
  dissect(columns: ArrayLike<number>): void {
    for (let k = columns.length - 1; k >= 0; k--)
      if (!this.isPlaced[columns[k]]) this.dissectComponent(columns[k]);
  }

  private dissectComponent(member: number): void {
    const count = this.search(member).at(-1) as number;
    if (count <= NARROW) return this.placeLast(this.queue.subarray(0, count).sort());
    // A search from the far end gives more and narrower levels.
    const ends = this.search(this.queue[count - 1]);
    const columns = this.queue.slice(0, count);
    if (ends.length < 3 || ends.every((end, level) => end - (ends[level - 1] ?? 0) <= NARROW))
      return this.placeLast(columns.reverse());
    const middle = Math.max(
      1,
      Math.min(
        ends.length - 2,
        ends.findIndex((end) => 2 * end >= count),
      ),
    );
    this.placeLast(columns.subarray(ends[middle - 1], ends[middle]));
    this.dissect(columns);
  }

  /** Breadth-first search among the unplaced columns. It leaves them in `queue`, and returns where each level ends. */
  private search(root: number): number[] {
    const { columnsByRow, rowsByColumn, columnSeen, rowSeen, queue, isPlaced } = this;
    const mark = (columnSeen[(queue[0] = root)] = ++this.searches);
    const ends = [1];
    for (let next = 0, length = 1; next < length; next++) {
      if (next === ends[ends.length - 1]) ends.push(length);
      for (let p = rowsByColumn.starts[queue[next]]; p < rowsByColumn.starts[queue[next] + 1]; p++) {
        const row = rowsByColumn.indices[p];
        if (rowSeen[row] === mark) continue;
        rowSeen[row] = mark;
        for (let q = columnsByRow.starts[row]; q < columnsByRow.starts[row + 1]; q++) {
          const column = columnsByRow.indices[q];
          if (columnSeen[column] !== mark && !isPlaced[column]) columnSeen[(queue[length++] = column)] = mark;
        }
      }
    }
    return ends;
  }
}

/** The columns in the order of their elimination. */
export function eliminationOrder(columnsByRow: Pattern, rowsByColumn: Pattern): Int32Array {
  const { starts } = rowsByColumn;
  const counts = new Float64Array(rowCountOf(rowsByColumn)).map(
    (_, column) => starts[column + 1] - starts[column],
  );
  const most = Math.max(DENSE_COLUMN.rows, DENSE_COLUMN.ofMedian * median(counts));
  const all = indices(counts.length);
  const dissection = new Dissection(columnsByRow, rowsByColumn);
  dissection.placeLast(all.filter((column) => counts[column] > most).sort((a, b) => counts[a] - counts[b]));
  dissection.dissect(all);
  return dissection.order;
}
