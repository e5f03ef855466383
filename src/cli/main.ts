import { isatty } from "node:tty";
import { isMainThread, workerData } from "node:worker_threads";
import { awaitCompiler } from "../node/await-compiler";
import { runCommand } from "./command";
import { outputTo } from "./output";
import { NO_PROGRESS, progressLine } from "./progress";
import { type Session, supervise } from "./supervisor";

async function run(session?: Session): Promise<void> {
  const progress = session
    ? progressLine(session.columns, () => Atomics.load(session.interrupted, 0) === 1)
    : NO_PROGRESS;
  const [out, error] = [outputTo("stdout", session?.columns), outputTo("stderr", session?.columns)];
  process.exitCode = await runCommand(process.argv.slice(2), { out, error, progress });
  awaitCompiler();
}

if (!isatty(2) || process.env.TERM === "dumb") void run();
else if (isMainThread) supervise(__filename);
else void run(workerData as Session);
