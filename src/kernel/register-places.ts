// Where a schedule's registers lie in memory, counted in doubles.
import { type Schedule, type Step, operandsOf, turnOf } from "./schedule";

export interface Places {
  /** By register. */
  readonly addresses: readonly number[];
  /** Memory holds the registers that differ from row to row, then the inputs, and then the other registers. */
  readonly inputsAt: number;
  readonly uniformsAt: number;
  readonly end: number;
}

const UNPLACED = -1;
/** So many doubles stay in the first-level cache without sharing any place. */
const IN_CACHE = 4096;

function markReads(step: Step, position: number, lastReads: number[]): void {
  if (step.kind === "loop") for (const inner of turnOf(step)) markReads(inner, position, lastReads);
  else for (const operand of operandsOf(step)) lastReads[operand] = position;
}

/**
 * Gives a place that has been read for the last time to a later result, so that a strip stays in the cache.
 * Columns are loaded before the first step, and loops come back to their registers, so those are left unplaced.
 */
function placeInTurn({ steps, registers }: Schedule, stride: number, addresses: number[]): number {
  const lastReads = new Array<number>(registers.length).fill(UNPLACED);
  for (let position = 0; position < steps.length; position++) markReads(steps[position], position, lastReads);
  const vacant: number[] = [];
  let end = 0;
  for (let position = 0; position < steps.length; position++) {
    const step = steps[position];
    if (step.kind === "loop") continue;
    if (step.kind === "operation" && registers[step.target].varying)
      addresses[step.target] = vacant.pop() ?? (end += stride) - stride;
    for (const operand of operandsOf(step)) {
      if (lastReads[operand] !== position || addresses[operand] === UNPLACED) continue;
      vacant.push(addresses[operand]);
      lastReads[operand] = UNPLACED;
    }
  }
  return end;
}

/** `stride` is the room for a register that varies. */
export function placeRegisters(schedule: Schedule, stride: number): Places {
  const { registers } = schedule;
  const addresses = new Array<number>(registers.length).fill(UNPLACED);
  let end = registers.length * stride > IN_CACHE ? placeInTurn(schedule, stride, addresses) : 0;
  for (let register = 0; register < registers.length; register++)
    if (registers[register].varying && addresses[register] === UNPLACED)
      addresses[register] = (end += stride) - stride;
  const inputsAt = end;
  const uniformsAt = (end += schedule.inputs);
  for (let register = 0; register < registers.length; register++) {
    const { varying, input } = registers[register];
    if (!varying) addresses[register] = input === undefined ? end++ : inputsAt + input;
  }
  return { addresses, inputsAt, uniformsAt, end };
}
