// The elementary functions over a block of rows in the workspace. Each is compiled once for a thread, on first use.
import { Routine } from "../../../linalg/wasm/assembler";
import { DOUBLE, I32, VECTOR, f64x2, i32, v128 } from "../../../linalg/wasm/instructions";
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
  routine.sweep(length, VECTOR, (position) => {
    const x = routine.let(v128.load(i32.add(a, i32.and(position, aMask))));
    const y = name === "pow" ? routine.let(v128.load(i32.add(b, i32.and(position, bMask)))) : x;
    const value = routine.let(ELEMENTARY[name](routine, x, y));
    routine.do(v128.store(i32.add(target, position), value));
    routine.set(declined, v128.or(declined, f64x2.unequal(value, value)));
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

/** Its memory must be the workspace, in which every operand has room for a whole number of vectors. */
export function elementaryLoopOf(name: ElementaryName): BlockLoop {
  const loop = loops.get(name) ?? compile(name);
  loops.set(name, loop);
  return loop;
}
