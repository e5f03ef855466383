import { expect, it } from "vitest";
import { letterTest } from "../../src/language/letters";
import { isPlainName } from "../../src/language/parse/lexer";

it("knows the letters of every script, whichever kind of text comes first", () => {
  const isWord = letterTest((letters) => `^[${letters}]+$`);
  expect(["rate", "Größe", "x1", "温度", "°C", "k"].map(isWord)).toEqual([
    true,
    true,
    false,
    true,
    false,
    true,
  ]);
});

it("reads a name that begins in ASCII and goes on in another script", () => {
  expect(["k", "kα", "αk", "x₀", "_1", "1k", "k°", ""].filter(isPlainName)).toEqual([
    "k",
    "kα",
    "αk",
    "x₀",
    "_1",
  ]);
});
