// What `lsq` starts: it runs main.ts, which is bundled apart so that its bytecode can be cached.
import path from "node:path";
import { runBundle } from "../node/code-cache";

runBundle(path.join(__dirname, "cli-main.js"), __filename, require);
