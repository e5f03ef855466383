import { setFlagsFromString } from "node:v8";
import { runInThisContext } from "node:vm";

/**
 * At exit Node waits for V8's background compiler, which may itself be waiting for the main thread to collect garbage,
 * so that neither ends (nodejs/node#54918). V8's own wait lets the compiler go on. False if this V8 has no such wait.
 */
export function awaitCompiler(): boolean {
  setFlagsFromString("--allow-natives-syntax");
  try {
    runInThisContext("%WaitForBackgroundOptimization()");
    return true;
  } catch {
    return false;
  } finally {
    setFlagsFromString("--no-allow-natives-syntax");
  }
}
