// Runs inside the extension host for bench/editor.ts, and times the longest turn of its event loop between the
// appearance of the files "start" and "stop".
import { existsSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";

async function awaitFile(name: string): Promise<void> {
  while (!existsSync(path.join(__dirname, name))) await sleep(50);
}

function report(name: string, value: unknown): void {
  const file = path.join(__dirname, name);
  writeFileSync(`${file}.part`, JSON.stringify(value));
  renameSync(`${file}.part`, file);
}

export async function run(): Promise<void> {
  await awaitFile("start");
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  report("started.json", true);
  await awaitFile("stop");
  report("hold.json", delays.max / 1e6);
  // Returning would end the extension host, which the benchmark still needs.
  await new Promise(() => undefined);
}
