// One operation over a block of rows in the workspace. Each loop serves every program, and is compiled on first use.
import { type Local, Routine } from "../../../linalg/wasm/assembler";
import { type Code, DOUBLE, I32, VECTOR, f64x2, i32, v128 } from "../../../linalg/wasm/instructions";
import { instantiate } from "../../../linalg/wasm/workspace";
import { OPERATIONS, type Operation } from "../../graph/operations";
import type { BlockLoop } from "../block-loops";
import { ELEMENTARY } from "./elementary";
import { scale } from "./lanewise";

type Formula = (routine: Routine, x: Local, y: Local) => Code;

const FORMULAS: Partial<Record<Operation, Formula>> = { ...ELEMENTARY };
for (const op of ["neg", "abs", "sqrt"] as const) FORMULAS[op] = (_, x) => f64x2[op](x);
for (const op of ["add", "sub", "mul", "div"] as const) FORMULAS[op] = (_, x, y) => f64x2[op](x, y);
FORMULAS.scale = (_, x, y) => scale(x, y);

const loops = new Map<Operation, BlockLoop>();

/** (target, length, a, aMask, b, bMask) → whether a lane is NaN, and so may have been declined */
function routineOf(formula: Formula): Routine {
  const routine = new Routine([I32, I32, I32, I32, I32, I32]);
  const [target, length, a, aMask, b, bMask] = routine.parameters;
  const declined = routine.let(f64x2.constant(0));
  // One evaluation is a long chain of waiting, which a second one fills; but two powers outgrow the registers.
  const offsets = formula === ELEMENTARY.pow ? [0] : [0, VECTOR];
  routine.sweep(length, offsets.length * VECTOR, (position) => {
    const read = (address: Local, mask: Local, offset: number): Local =>
      routine.let(v128.load(i32.add(address, i32.and(i32.add(position, i32.constant(offset)), mask))));
    const values = offsets.map((offset) =>
      routine.let(formula(routine, read(a, aMask, offset), read(b, bMask, offset))),
    );
    values.forEach((value, k) => {
      routine.do(v128.store(i32.add(target, position), value, offsets[k]));
      routine.set(declined, v128.or(declined, f64x2.unequal(value, value)));
    });
  });
  routine.return(v128.any(declined), I32);
  return routine;
}

function compile(op: Operation, formula: Formula): BlockLoop {
  const { run } = instantiate({ run: routineOf(formula) });
  const exactly = op in ELEMENTARY ? OPERATIONS[op] : undefined;
  return (m, { target, a, aMask, b, bMask }, count) => {
    if (aMask === 0) m[a + 1] = m[a];
    if (bMask === 0) m[b + 1] = m[b];
    if (!run(target * DOUBLE, count * DOUBLE, a * DOUBLE, aMask, b * DOUBLE, bMask) || !exactly) return;
    for (let i = 0; i < count; i++)
      if (Number.isNaN(m[target + i])) m[target + i] = exactly(m[a + (i & aMask)], m[b + (i & bMask)], 0);
  };
}

/** The rarer operations have none. Its memory must be the workspace, with room for whole pairs of vectors. */
export function stockLoopOf(op: Operation): BlockLoop | undefined {
  const formula = FORMULAS[op];
  if (formula && !loops.has(op)) loops.set(op, compile(op, formula));
  return loops.get(op);
}
