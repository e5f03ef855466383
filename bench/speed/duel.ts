// LSQ and SciPy on the NIST set, in two processes that take turns problem by problem.
// The machine's speed changes within seconds, so only times taken side by side give a steady ratio.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { middle } from "./scores";
import type { Command, Fit } from "./solvers";

/** A solver's process, which solves the case whose number it is sent. */
class Duellist {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;

  constructor({ command, args, env }: Command) {
    this.child = spawn(command, args, { env: { ...env, ON_REQUEST: "1" } });
    this.lines = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  async seconds(index: number): Promise<number> {
    this.child.stdin.write(`${index}\n`);
    const line = await this.lines.next();
    if (line.done) throw new Error(`${this.child.spawnfile} ended before its answer.`);
    return middle((JSON.parse(line.value) as Fit).seconds);
  }

  leave(): void {
    this.child.stdin.end();
  }
}

/** For each sweep over the cases, each command's sum of median times. */
export async function duel(commands: readonly Command[], cases: number, sweeps: number): Promise<number[][]> {
  const duellists = commands.map((command) => new Duellist(command));
  const sums = Array.from({ length: sweeps }, () => commands.map(() => 0));
  try {
    // A first answer comes only after the warming up.
    for (const duellist of duellists) await duellist.seconds(0);
    for (const sweep of sums)
      for (let index = 0; index < cases; index++)
        for (const [k, duellist] of duellists.entries()) sweep[k] += await duellist.seconds(index);
    return sums;
  } finally {
    for (const duellist of duellists) duellist.leave();
  }
}
