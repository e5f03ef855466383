import { fstatSync } from "node:fs";
import { isatty } from "node:tty";

/** Only a device can be a terminal. Asking that first spares a script the loading of Node's terminal and network code. */
export function isTerminal(descriptor: 1 | 2): boolean {
  try {
    if (process.platform !== "win32" && !fstatSync(descriptor).isCharacterDevice()) return false;
  } catch {
    return false;
  }
  return isatty(descriptor);
}

/** Whether the command shows its progress, and can be interrupted at its best point. */
export function isInteractive(): boolean {
  return isTerminal(2) && process.env.TERM !== "dumb";
}
