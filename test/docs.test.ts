// Runs every problem in the manual and in examples/. One that is meant to give a diagnostic says which: a block in
// its fence, as in ```lsq diverging, and a file in a line "# Fails on purpose: diverging".
import { existsSync, readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { diagnosticPages } from "../scripts/diagnostic-pages";
import { solve } from "../src/api";
import { DIAGNOSTIC_CODES } from "../src/language/diagnostic";

function filesIn(folder, extension) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => `${folder}/${name}`);
}

const blocks = ["README.md", ...filesIn("docs", ".md")].flatMap((page) => {
  const markdown = readFileSync(page, "utf8");
  return Array.from(
    markdown.matchAll(/^ *```lsq(.*)\r?\n([^]*?)^ *```/gm),
    ({ 1: codes, 2: text, index }) => ({
      name: `${page}:${markdown.slice(0, index).split("\n").length}`,
      file: "examples/block.lsq",
      text,
      codes: codes.match(/[\w-]+/g) ?? [],
    }),
  );
});

const examples = filesIn("examples", ".lsq").map((file) => {
  const text = readFileSync(file, "utf8");
  return {
    name: file,
    file,
    text,
    codes: /^# Fails on purpose:(.*)/m.exec(text)?.[1].match(/[\w-]+/g) ?? [],
  };
});

describe.each([
  ["the manual", blocks],
  ["examples", examples],
])("%s", (_, problems) => {
  it.each(problems.map((problem) => [problem.name, problem]))("%s", async (_, { file, text, codes }) => {
    const { runs, diagnostics } = await solve(text, { file });
    if (codes.length > 0)
      return expect(diagnostics.map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
    expect(diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message)).toEqual(
      [],
    );
    expect(runs.length).toBeGreaterThan(0);
    // A run with `until` stops there by design.
    for (const { status, options, label } of runs)
      expect(status, label).toBe(options.until === undefined ? "converged" : "stopped");
  });
});

it("every example is listed under one field", () => {
  const links = Array.from(
    readFileSync("examples/README.md", "utf8").matchAll(/\]\((.*?)\)/g),
    ([, link]) => link,
  );
  const listed = links.flatMap((link) =>
    link.endsWith("/") ? filesIn(`examples/${link.slice(0, -1)}`, ".lsq") : `examples/${link}`,
  );
  expect(listed.sort()).toEqual(examples.map(({ file }) => file));
});

it("every diagnostic code has a section with an example", () => {
  const page = readFileSync("docs/diagnostics.md", "utf8");
  const sections = Array.from(page.matchAll(/^### (.*)\n(?:(?!^#)[^])*?^```lsq \1$/gm), ([, code]) => code);
  expect(sections.toSorted()).toEqual(DIAGNOSTIC_CODES.toSorted());
});

it("every diagnostic code has a page of its own, whose links lead to the manual", () => {
  const pages = diagnosticPages(readFileSync("docs/diagnostics.md", "utf8"));
  expect([...pages.keys()].toSorted()).toEqual(DIAGNOSTIC_CODES.toSorted());
  for (const [code, page] of pages) {
    expect(page).toMatch(new RegExp(`^# ${code}\n`));
    expect(page.match(/^```lsq.*/gm)).toEqual([`\`\`\`lsq ${code}`]);
    for (const [, file] of page.matchAll(/\]\(([^)#]*)/g))
      expect(existsSync(path.join("dist/lsq-diagnostics", file)), file).toBe(true);
  }
  expect(pages.get("limit")).toContain("(../../docs/language.md#limits)");
  expect(pages.get("diverging")).toContain("the command exits with 1");
});
