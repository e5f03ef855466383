import { mkdtempSync, readFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, it } from "vitest";
import { LIMITS } from "../../src/language/limits";
import { diskFiles, writeAtomically } from "../../src/node/files";

const folder = mkdtempSync(path.join(tmpdir(), "lsq-files-"));
const file = path.join(folder, "table.csv");
afterAll(() => rmSync(folder, { recursive: true }));

it("keeps the old file when writing fails halfway", async () => {
  await writeAtomically(file, "old");
  function* failing() {
    yield "new";
    throw new Error("halfway");
  }
  await expect(writeAtomically(file, failing())).rejects.toThrow("halfway");
  expect([readdirSync(folder), readFileSync(file, "utf8")]).toEqual([["table.csv"], "old"]);
});

it("refuses a file past the limit by its size alone", async () => {
  writeFileSync(file, "");
  truncateSync(file, LIMITS.fileBytes + 1);
  await expect(diskFiles(folder).read("table.csv")).rejects.toMatchObject({ code: "limit" });
});
