// The elementary functions over a block of rows in the workspace. Each is compiled once for a thread, on first use.
import { type Local, Routine } from "../../../linalg/wasm/assembler";
import { type Code, DOUBLE, I32, VECTOR, f64x2, i32, v128 } from "../../../linalg/wasm/instructions";
import { instantiate } from "../../../linalg/wasm/workspace";
import { OPERATIONS, type Operation } from "../../graph/operations";
import type { BlockLoop } from "../block-loops";
import { ELEMENTARY, type ElementaryName } from "./elementary";

const loops = new Map<ElementaryName, BlockLoop>();

export function isElementary(op: Operation): op is ElementaryName {
  return op in ELEMENTARY;
}

/** (target, length, a, aMask, b, bMask) → whether a lane was declined */
function routineOf(name: ElementaryName): Routine {
  const routine = new Routine([I32, I32, I32, I32, I32, I32]);
  const [target, length, a, aMask, b, bMask] = routine.parameters;
  const declined = routine.let(f64x2.constant(0));
  // One evaluation is a long chain of waiting, which a second one fills; but two powers outgrow the registers.
  const offsets = name === "pow" ? [0] : [0, VECTOR];
  routine.sweep(length, offsets.length * VECTOR, (position) => {
    const read = (address: Local, mask: Local, offset: number): Local =>
      routine.let(v128.load(i32.add(address, i32.and(i32.add(position, i32.constant(offset)), mask))));
    const xs = offsets.map((offset) => read(a, aMask, offset));
    const ys = name === "pow" ? offsets.map((offset) => read(b, bMask, offset)) : xs;
    const values = xs.map((x, k) => routine.let(ELEMENTARY[name](routine, x, ys[k])));
    values.forEach((value, k) => routine.do(v128.store(i32.add(target, position), value, offsets[k])));
    routine.set(
      declined,
      values.reduce<Code>((any, value) => v128.or(any, f64x2.unequal(value, value)), declined),
    );
  });
  routine.return(v128.any(declined), I32);
  return routine;
}

function compile(name: ElementaryName): BlockLoop {
  const { run } = instantiate({ run: routineOf(name) });
  const exactly = OPERATIONS[name];
  return (m, { target, a, aMask, b, bMask }, count) => {
    if (aMask === 0) m[a + 1] = m[a];
    if (bMask === 0) m[b + 1] = m[b];
    if (!run(target * DOUBLE, count * DOUBLE, a * DOUBLE, aMask, b * DOUBLE, bMask)) return;
    for (let i = 0; i < count; i++)
      if (Number.isNaN(m[target + i])) m[target + i] = exactly(m[a + (i & aMask)], m[b + (i & bMask)], 0);
  };
}

/** Its memory must be the workspace, in which every operand has room for a whole number of pairs of vectors. */
export function elementaryLoopOf(name: ElementaryName): BlockLoop {
  const loop = loops.get(name) ?? compile(name);
  loops.set(name, loop);
  return loop;
}
