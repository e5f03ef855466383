// What `lsq` starts: it runs main.ts, which is bundled apart so that its bytecode can be cached.
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import { runBundle } from "../node/code-cache";
import { supervise } from "./supervisor";
import { isInteractive } from "./terminal";

if (isInteractive() && isMainThread) supervise(__filename);
else runBundle(path.join(__dirname, "cli-main.js"), __filename, require);
