// The JavaScript back end. Each step runs over a whole block of rows, so there is nothing to compile and
// the loops that do the work are already warm from earlier problems.
import type { Matrix } from "../../linalg/matrix";
import { foldRows } from "../../linalg/triangular";
import { sumOfSquares } from "../../linalg/vector";
import { type Operands, blockLoopOf } from "./block-loops";
import type { Columns, Kernel, Rows } from "./kernel";
import type { Loop, Program, Register, Step } from "./program";
import type { Operation } from "../graph/operations";

const MAX_BLOCK_ROWS = 256;
/** Programs with many registers take fewer rows at a time. */
const MAX_BLOCK_VALUES = 1 << 20;

type Action = (count: number) => void;

export class Interpreter implements Kernel {
  private readonly blockRows: number;
  private readonly addresses: number[] = [];
  private readonly memory: Float64Array;
  private readonly actions: Action[];
  private block?: Float64Array;

  // The state of the pass under way. A store adds row i of slot k to output[k·stride + (i & rowMask)].
  private inputs: Float64Array = new Float64Array(0);
  private columns: Columns = new Map();
  private firstRow = 0;
  private output: Float64Array = this.inputs;
  private stride = 0;
  private rowMask = 0;

  constructor(
    private readonly program: Program,
    expectedRows: number,
  ) {
    const { registers } = program;
    const affordable = Math.floor(MAX_BLOCK_VALUES / registers.length);
    this.blockRows = Math.max(1, Math.min(MAX_BLOCK_ROWS, expectedRows, affordable));
    let size = 0;
    for (const { varying } of registers) {
      this.addresses.push(size);
      size += varying ? this.blockRows : 1;
    }
    this.memory = new Float64Array(size);
    registers.forEach(({ constant }, register) => (this.memory[this.addresses[register]] = constant ?? 0));
    this.actions = program.steps.map((step) => this.actionOf(step));
  }

  evaluate(inputs: Float64Array, rows: Rows, into: Matrix, firstRow: number): void {
    this.eachBlock(inputs, rows, (block, count) => {
      for (let k = 0; k < into.columns; k++) {
        const to = k * into.rows + firstRow + this.firstRow;
        for (let i = 0; i < count; i++) into.data[to + i] = block[k * this.blockRows + i];
      }
    });
  }

  sumOfSquares(inputs: Float64Array, rows: Rows): number {
    let sum = 0;
    this.eachBlock(inputs, rows, (block, count) => (sum += sumOfSquares(block, 0, count)));
    return sum;
  }

  fold(inputs: Float64Array, rows: Rows, triangle: Matrix): number {
    let sum = 0;
    this.eachBlock(inputs, rows, (block, count) => {
      sum += sumOfSquares(block, (triangle.columns - 1) * this.blockRows, count);
      foldRows(triangle, { data: block, stride: this.blockRows, rows: count });
    });
    return sum;
  }

  total(inputs: Float64Array, rows: Rows, totals: Float64Array): void {
    this.output = totals;
    this.stride = 1;
    this.rowMask = 0;
    this.pass(inputs, rows, () => undefined);
  }

  private eachBlock(
    inputs: Float64Array,
    rows: Rows,
    use: (block: Float64Array, count: number) => void,
  ): void {
    const block = (this.block ??= new Float64Array(this.program.outputs * this.blockRows));
    this.output = block;
    this.stride = this.blockRows;
    this.rowMask = -1;
    this.pass(inputs, rows, (count) => {
      use(block, count);
      block.fill(0);
    });
  }

  private pass(inputs: Float64Array, { columns, rowCount }: Rows, afterBlock: Action): void {
    this.inputs = inputs;
    this.columns = columns;
    for (this.firstRow = 0; this.firstRow < rowCount; this.firstRow += this.blockRows) {
      const count = Math.min(this.blockRows, rowCount - this.firstRow);
      for (const action of this.actions) action(count);
      afterBlock(count);
    }
  }

  private maskOf(register: Register): number {
    return this.program.registers[register].varying ? -1 : 0;
  }

  private actionOf(step: Step): Action {
    switch (step.kind) {
      case "operation":
        return this.operate(step.op, step.target, step.args);
      case "column":
        return this.load(step.target, step.id);
      case "input":
        return this.gather(step.target, step.first, step.offset);
      case "item":
        return this.gather(step.target, 0, step.offset, step.list);
      case "store":
        return this.store(step.slot, step.value);
      case "loop":
        return this.repeat(step);
    }
  }

  private operate(op: Operation, target: Register, [a, b = a, c = a]: Register[]): Action {
    const { memory, addresses } = this;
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
    const loop = blockLoopOf(op);
    const varying = this.maskOf(target) !== 0;
    return (count) => loop(memory, operands, varying ? count : 1);
  }

  private load(target: Register, id: number): Action {
    const { memory } = this;
    const to = this.addresses[target];
    return (count) => {
      const column = this.columns.get(id) as Float64Array;
      const from = this.firstRow;
      for (let i = 0; i < count; i++) memory[to + i] = column[from + i];
    };
  }

  private gather(target: Register, first: number, offset?: Register, list?: Float64Array): Action {
    const { memory } = this;
    const to = this.addresses[target];
    if (offset === undefined) return () => void (memory[to] = this.inputs[first]);
    const from = this.addresses[offset];
    const varying = this.maskOf(offset) !== 0;
    return (count) => {
      const source = list ?? this.inputs;
      for (let i = 0; i < (varying ? count : 1); i++) memory[to + i] = source[first + (memory[from + i] | 0)];
    };
  }

  private store(slot: Register, value: Register): Action {
    const { memory } = this;
    const [slotAt, slotMask] = [this.addresses[slot], this.maskOf(slot)];
    const [valueAt, valueMask] = [this.addresses[value], this.maskOf(value)];
    if (slotMask !== 0) {
      return (count) => {
        const { output, stride, rowMask } = this;
        for (let i = 0; i < count; i++)
          output[(memory[slotAt + i] | 0) * stride + (i & rowMask)] += memory[valueAt + (i & valueMask)];
      };
    }
    return (count) => {
      const { output, rowMask } = this;
      const to = (memory[slotAt] | 0) * this.stride;
      for (let i = 0; i < count; i++) output[to + (i & rowMask)] += memory[valueAt + (i & valueMask)];
    };
  }

  private repeat({ counter, count: turns, body, reduction }: Loop): Action {
    const { memory } = this;
    const counterAt = this.addresses[counter];
    const actions = body.map((step) => this.actionOf(step));
    if (reduction)
      actions.push(this.operate(reduction.op, reduction.target, [reduction.target, reduction.term]));
    return (count) => {
      if (reduction) {
        const totalAt = this.addresses[reduction.target];
        memory.fill(
          reduction.op === "add" ? 0 : 1,
          totalAt,
          totalAt + (this.maskOf(reduction.target) ? count : 1),
        );
      }
      for (let turn = 0; turn < turns; turn++) {
        memory[counterAt] = turn;
        for (const action of actions) action(count);
      }
    };
  }
}
