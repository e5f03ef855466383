import { Matrix } from "../../../linalg/matrix";
import { foldInWorkspace } from "../../../linalg/wasm/fold";
import { hasSimd, workspace } from "../../../linalg/wasm/workspace";
import { stockLoopOf } from "./stock-loops";

const ROWS = 256;
const ROUNDS = 200;

/** Runs the loops that nearly every large fit needs until V8 optimises them. All threads then share that code. */
export function warmUp(): void {
  if (!hasSimd()) return;
  const operands = { op: "exp", target: 0, a: ROWS, aMask: -1, b: ROWS, bMask: -1, c: 0, cMask: 0 } as const;
  const { data } = Matrix.from(ROWS, 10, (i, j) => Math.sin(i * (j + 1)));
  for (let round = 0; round < ROUNDS; round++) {
    // Both parities, so that tiles of every width get their turn.
    const size = 9 + (round % 2);
    foldInWorkspace(new Matrix(size, size), { data, stride: ROWS, rows: ROWS });
    stockLoopOf("exp")?.(workspace(2 * ROWS), operands, ROWS);
  }
}
