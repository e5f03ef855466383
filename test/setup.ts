import { setImmediate } from "node:timers/promises";
import { afterEach } from "vitest";

// A solve never yields to the event loop. Without a pause between tests, Vitest's messages to its runner time out.
afterEach(() => setImmediate());
