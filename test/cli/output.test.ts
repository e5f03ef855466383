// What the command writes, through real pipes.
import { buildSync } from "esbuild";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { expect, it } from "vitest";

const LINES = 100_000;

/** A process that writes far more than a pipe holds, and ends with status 1. */
function writer(prelude = "") {
  const contents = `import { outputTo } from "./src/cli/output"; ${prelude}
    const chunks = Array.from({ length: 10 }, (_, k) => \`χ\${k}\\n\`.repeat(${LINES}));
    outputTo("stdout").write(chunks).then(() => (process.exitCode = 1));`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    platform: "node",
    write: false,
  }).outputFiles;
  const child = spawn(process.execPath, ["-e", text]);
  let errors = "";
  child.stderr.on("data", (data) => (errors += data));
  const ended = once(child, "close").then(([status]) => ({ status, errors }));
  return { child, ended };
}

// Asking for `process.stdout` makes the pipe refuse a write for which it has no room, in place of blocking.
it.each(["", "process.stdout.fd;"])("loses nothing to a slow reader, after: %s", async (prelude) => {
  const { child, ended } = writer(prelude);
  await once(child.stdout, "readable");
  await delay(100);
  let text = "";
  for await (const piece of child.stdout.setEncoding("utf8")) text += piece;
  expect(await ended).toEqual({ status: 1, errors: "" });
  expect(text === Array.from({ length: 10 }, (_, k) => `χ${k}\n`.repeat(LINES)).join("")).toBe(true);
});

it("keeps its exit status, and says nothing, when the reader leaves early", async () => {
  const { child, ended } = writer();
  await once(child.stdout, "readable");
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 1, errors: "" });
});
