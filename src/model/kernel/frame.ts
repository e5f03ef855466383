// A program's registers for one block of rows, and what each step does to them in JavaScript.
import type { Operation } from "../graph/operations";
import { type BlockLoop, type Operands, blockLoopOf } from "./block-loops";
import type { Columns } from "./kernel";
import type { Loop, Program, Register, Step } from "./program";

/** Does one step, or several, on the first `count` rows of the block. */
export type Action = (count: number) => void;

const NOTHING = new Float64Array(0);

export class Frame {
  /** Where each register begins in `memory`. */
  readonly addresses: number[] = [];
  readonly size: number = 0;
  private readonly constants: Register[] = [];

  // The state of the pass under way. A store adds row i of slot k to output[k·stride + (i & rowMask)].
  memory: Float64Array = NOTHING;
  inputs: Float64Array = NOTHING;
  columns?: Columns;
  firstRow = 0;
  output: Float64Array = NOTHING;
  stride = 0;
  rowMask = 0;

  /** `room` is how many doubles a register takes, if it differs from row to row and if it does not. */
  constructor(
    readonly program: Program,
    room: { readonly varying: number; readonly uniform: number },
  ) {
    for (const { varying, constant } of program.registers) {
      if (constant !== undefined) this.constants.push(this.addresses.length);
      this.addresses.push(this.size);
      this.size += varying ? room.varying : room.uniform;
    }
  }

  /** Takes the memory for its registers, and writes the constants there. */
  occupy(memory: Float64Array): void {
    const { registers } = this.program;
    this.memory = memory;
    for (const register of this.constants)
      memory[this.addresses[register]] = registers[register].constant as number;
  }

  isVarying(register: Register): boolean {
    return this.program.registers[register].varying;
  }

  actionOf(step: Exclude<Step, Loop>): Action {
    switch (step.kind) {
      case "operation":
        return this.operate(step, blockLoopOf(step.op));
      case "column":
        return this.load(step.target, step.id);
      case "input":
        return this.gather(step.target, step.first, step.offset);
      case "item":
        return this.gather(step.target, 0, step.offset, step.list);
      case "store":
        return this.store(step.slot, step.value);
    }
  }

  operate(
    { op, target, args }: { op: Operation; target: Register; args: Register[] },
    loop: BlockLoop,
  ): Action {
    const { addresses } = this;
    const a = args[0];
    const b = args[args.length > 1 ? 1 : 0];
    const c = args[args.length - 1];
    const operands: Operands = {
      op,
      target: addresses[target],
      a: addresses[a],
      aMask: this.maskOf(a),
      b: addresses[b],
      bMask: this.maskOf(b),
      c: addresses[c],
      cMask: this.maskOf(c),
    };
    const varying = this.isVarying(target);
    return (count) => loop(this.memory, operands, varying ? count : 1);
  }

  /** `actions` do the steps of one turn. */
  repeat({ counter, count: turns, reduction }: Loop, actions: readonly Action[]): Action {
    const counterAt = this.addresses[counter];
    return (count) => {
      const { memory } = this;
      if (reduction) {
        const totalAt = this.addresses[reduction.target];
        const end = totalAt + (this.isVarying(reduction.target) ? count : 1);
        memory.fill(reduction.op === "add" ? 0 : 1, totalAt, end);
      }
      for (let turn = 0; turn < turns; turn++) {
        memory[counterAt] = turn;
        for (let k = 0; k < actions.length; k++) actions[k](count);
      }
    };
  }

  private maskOf(register: Register): number {
    return this.isVarying(register) ? -1 : 0;
  }

  private load(target: Register, id: number): Action {
    const to = this.addresses[target];
    return (count) => {
      const { memory, firstRow } = this;
      const column = this.columns?.get(id) as Float64Array;
      memory.set(count === column.length ? column : column.subarray(firstRow, firstRow + count), to);
    };
  }

  private gather(target: Register, first: number, offset?: Register, list?: Float64Array): Action {
    const to = this.addresses[target];
    if (offset === undefined) return () => void (this.memory[to] = this.inputs[first]);
    const from = this.addresses[offset];
    const varying = this.isVarying(offset);
    return (count) => {
      const { memory } = this;
      const source = list ?? this.inputs;
      for (let i = 0; i < (varying ? count : 1); i++) memory[to + i] = source[first + (memory[from + i] | 0)];
    };
  }

  private store(slot: Register, value: Register): Action {
    const slotAt = this.addresses[slot];
    const valueAt = this.addresses[value];
    const valueMask = this.maskOf(value);
    if (this.isVarying(slot)) {
      return (count) => {
        const { memory, output, stride, rowMask } = this;
        for (let i = 0; i < count; i++)
          output[(memory[slotAt + i] | 0) * stride + (i & rowMask)] += memory[valueAt + (i & valueMask)];
      };
    }
    return (count) => {
      const { memory, output } = this;
      const to = (memory[slotAt] | 0) * this.stride;
      if (this.rowMask !== 0) {
        for (let i = 0; i < count; i++) output[to + i] += memory[valueAt + (i & valueMask)];
      } else {
        let sum = 0;
        for (let i = 0; i < count; i++) sum += memory[valueAt + (i & valueMask)];
        output[to] += sum;
      }
    };
  }
}
