// A run of simple steps as one WebAssembly loop over the strip, two rows at a time, with its values in registers.
import { type Local, Routine } from "../../numerics/wasm/assembler";
import { type Code, DOUBLE, I32, VECTOR, f64, f64x2, i32, v128 } from "../../numerics/wasm/instructions";
import type { Frame } from "../frame";
import { type Register, type Step, operandsOf } from "../schedule";
import { LANEWISE } from "./lanewise";

export type SimpleStep = Extract<Step, { kind: "operation" | "store" }>;

/** The registers that the steps write and that some other step reads, or that the next turn of a loop does. */
function escaping(steps: readonly SimpleStep[], reads: readonly number[]): Set<Register> {
  const unread = new Map<Register, number>();
  for (const step of steps) {
    for (const operand of operandsOf(step)) {
      const left = unread.get(operand);
      if (left !== undefined) unread.set(operand, left - 1);
    }
    if (step.kind === "operation") unread.set(step.target, reads[step.target]);
  }
  return new Set([...unread].filter(([, left]) => left > 0).map(([register]) => register));
}

/** The routine takes the length of the strip in bytes. `reads` tells how often the whole schedule reads each register. */
export function segmentRoutine(
  steps: readonly SimpleStep[],
  frame: Frame,
  reads: readonly number[],
): Routine {
  const routine = new Routine([I32]);
  const kept = escaping(steps, reads);
  const offsetOf = (register: Register): number => frame.addressOf(register) * DOUBLE;
  const origin = i32.constant(0);
  routine.sweep(routine.parameters[0], VECTOR, (row) => {
    const values = new Map<Register, Local>();
    const read = (register: Register): Local => {
      const offset = offsetOf(register);
      const value =
        values.get(register) ??
        routine.let(frame.isVarying(register) ? v128.load(row, offset) : f64x2.loadSplat(origin, offset));
      values.set(register, value);
      return value;
    };
    const addTo = (slot: Register, value: Local): void => {
      const { constant } = frame.schedule.registers[slot];
      const column = (): Code =>
        i32.mul(i32.truncate(f64.load(origin, offsetOf(slot))), i32.constant(frame.outputStride * DOUBLE));
      const address = constant === undefined ? routine.let(i32.add(row, column()), I32) : row;
      const offset = (frame.outputsAt + (constant ?? 0) * frame.outputStride) * DOUBLE;
      routine.do(v128.store(address, f64x2.add(v128.load(address, offset), value), offset));
    };
    for (const step of steps) {
      if (step.kind === "store") {
        addTo(step.slot, read(step.value));
        continue;
      }
      const operate = LANEWISE[step.op] as (...operands: Local[]) => Code;
      const value = routine.let(operate(...step.args.map(read)));
      values.set(step.target, value);
      if (kept.has(step.target)) routine.do(v128.store(row, value, offsetOf(step.target)));
    }
  });
  return routine;
}
