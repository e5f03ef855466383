import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { awaitCompiler } from "../../src/node/await-compiler";

test("this V8 has the wait that keeps the command from hanging at exit", () => {
  expect(awaitCompiler()).toBe(true);
});

test("V8's private syntax is closed again afterwards", () => {
  awaitCompiler();
  expect(() => runInThisContext("%IsSmi(1)")).toThrow(/Unexpected token/);
});
