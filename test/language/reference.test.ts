import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { PAGE, withFreshTables } from "../../scripts/language-reference";

const page = readFileSync(PAGE, "utf8");

it("has tables that match the catalog (npm run docs rewrites them)", async () => {
  expect(page).toBe(await withFreshTables(page));
});

it("would notice a table that lacks a row", async () => {
  expect(await withFreshTables(page.replace(/^\| `erfcx.*\n/m, ""))).toContain("`erfcx(x)`");
});
