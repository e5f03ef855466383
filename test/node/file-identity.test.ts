import {
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, it } from "vitest";
import { findSameFile } from "../../src/node/file-identity";

const folder = mkdtempSync(path.join(tmpdir(), "lsq-identity-"));
const at = (name: string) => path.join(folder, name);
mkdirSync(at("real"));
symlinkSync(at("real"), at("linked"), "junction");
writeFileSync(at("real/old.csv"), "");
linkSync(at("real/old.csv"), at("hard.csv"));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ["real/old.csv", "linked/old.csv"],
  ["real/old.csv", "hard.csv"],
  ["real/new.csv", "linked/new.csv"],
])("%s and %s are one file", (first, second) => {
  expect(findSameFile([first, "other.csv", second].map(at))).toEqual([at(first), at(second)]);
});

it("compares new names as the disk does, and leaves nothing behind", () => {
  const ignoresCase = existsSync(at("real/OLD.csv"));
  expect(findSameFile(["real/new.csv", "real/New.csv"].map(at)) !== undefined).toBe(ignoresCase);
  expect(findSameFile(["real/new.csv", "new.csv"].map(at))).toBeUndefined();
  expect(readdirSync(at("real"))).toEqual(["old.csv"]);
});
