import { expect, it } from "vitest";
import type { Fix } from "../../src/language/diagnostic";
import { addCondition, applyEdits, fixParameter, switchMethod } from "../../src/language/edits";
import { parse } from "../../src/language/parser";
import type { Program } from "../../src/language/syntax";
import { parametersOf, statementsOf } from "../../src/language/tree";

function after(text: string, fix: (program: Program) => Fix) {
  return applyEdits(text, fix(parse(text).program).edits);
}

it.each([
  ["param a, b", "param a = 2.5 fixed, b"],
  ["param a = 1 # start", "param a = 1 fixed # start"],
  ["param a in [0, 9]", "param a = 2.5 in [0, 9] fixed"],
])("fixes a parameter in %j", (text, expected) => {
  expect(after(text, (program) => fixParameter(program, parametersOf(program)[0], 2.5))).toBe(expected);
});

it.each([
  ["", " where x != 3"],
  [" where x > 0 sigma s", " where x > 0 and x != 3 sigma s"],
  [" where x < 0 or x > 1", " where (x < 0 or x > 1) and x != 3"],
  [" where (x < 0) or (x > 1)", " where ((x < 0) or (x > 1)) and x != 3"],
  [" where (x < 0 or x > 1)", " where (x < 0 or x > 1) and x != 3"],
])("adds a condition to %j", (clauses, expected) => {
  const fix = (program: Program) =>
    addCondition(program, statementsOf(program, "fit")[0], "x != 3", "Leave out");
  expect(after(`fit y = a*x${clauses}`, fix)).toBe(`fit y = a*x${expected}`);
});

it.each([
  ["solve midpoint with mu = 0.3, seed = 2 # why", "solve lm with seed = 2 # why"],
  ["solve newton with damping = golden", "solve lm"],
  ["param a", "param a\nsolve lm\n"],
])("switches the method of %j", (text, expected) => {
  expect(after(text, (program) => switchMethod(program, statementsOf(program, "solve")[0], "lm"))).toBe(
    expected,
  );
});
