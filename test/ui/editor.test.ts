import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT } from "../../scripts/vscode/programs";
import { DIVERGING, ENDLESS, lineData, lineFit, rootOf } from "../integration/problems";
import { useVsCode } from "./window";

const MISRA = path.join(ROOT, "..", "shared", "nist-data", "Misra1a.dat");

describe("the packaged extension", () => {
  // With this setting the preview never scrolls to a heading, so a link to the manual cannot lean on that.
  const vscode = useVsCode({ settings: { "markdown.preview.scrollPreviewWithEditor": false } });
  const verdict = (status: string) => vscode().panel.locator(`.verdict[data-status=${status}]`).waitFor();
  const valueOf = async (row: number) => {
    const cells = vscode().panel.locator("table.estimates tbody tr").nth(row).locator("th, td");
    return Number(await cells.nth(1).innerText());
  };

  async function open(name: string, text: string) {
    vscode().write(name, text);
    await vscode().open(name);
  }

  async function solve(name: string, text: string, status = "converged") {
    await open(name, text);
    await vscode().lens("Solve").click();
    await verdict(status);
  }

  async function saveAs(name: string) {
    const { page, quickInput, folder } = vscode();
    await expect.poll(() => quickInput.inputValue()).toContain(folder);
    await quickInput.fill(path.join(folder, name));
    await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await expect.poll(() => existsSync(path.join(folder, name))).toBe(true);
    return readFileSync(path.join(folder, name));
  }

  it("solves a fit with one click, and draws it", async () => {
    vscode().write("line.csv", lineData(2.5));
    await solve("line.lsq", lineFit("line.csv"));
    expect(await valueOf(0)).toBe(2.5);
    await vscode().panel.locator("figure canvas").first().waitFor();
    await vscode().panel.locator(".katex").first().waitFor();
  });

  it("shows NIST's certified digits for Misra1a", async ({ skip }) => {
    skip(!existsSync(MISRA), "NIST's data are not in ../shared/nist-data");
    const data = readFileSync(MISRA, "utf8");
    const certified = [...data.matchAll(/^\s*b\d =\s+\S+\s+\S+\s+(\S+)/gm)].map((match) => Number(match[1]));
    expect(certified).toHaveLength(2);
    vscode().write("Misra1a.dat", data);
    await solve(
      "misra.lsq",
      'data "Misra1a.dat" columns y, x skip 60\nparam b1 = 250, b2 = 0.0005\nfit y = b1*(1 - exp(-b2*x))\n',
    );
    await vscode().panel.getByRole("checkbox", { name: "All digits" }).click();
    for (const [row, value] of certified.entries())
      await expect.poll(async () => Math.abs((await valueOf(row)) / value - 1)).toBeLessThan(1e-10);
  });

  it("underlines a divergence, lists it in Problems, and links its code to the manual", async () => {
    const { page, editor } = vscode();
    await solve("diverging.lsq", DIVERGING, "failed");
    await editor.locator(".squiggly-error").first().waitFor();
    await page.locator("#status\\.problems").click();
    await page.locator(".markers-panel").getByText("diverging", { exact: true }).first().click();
    const heading = vscode().panel.locator("#diverging");
    await heading.waitFor();
    const isInView = (element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight;
    };
    await expect.poll(() => heading.evaluate(isInView)).toBe(true);
    await vscode().panel.getByRole("link", { name: "All diagnostics" }).click();
    await vscode().panel.locator("#cycling").waitFor();
    await page.locator("#status\\.problems").click();
  });

  it("opens a code's page from the link in the hover", async () => {
    const { page, editor } = vscode();
    await open("hovered.lsq", "param rate = 1\nequation 9 = 2*rte");
    await editor.locator(".squiggly-error").first().waitFor();
    await page.keyboard.press("ControlOrMeta+End");
    await vscode().command("Show or Focus Hover");
    await page.locator(".monaco-hover a.code-link", { hasText: "unknown-name" }).click();
    await expect.poll(() => vscode().panel.locator("h1").innerText()).toBe("unknown-name");
  });

  it("has a Details page with no broken picture or dead link, which leads to the manual", async () => {
    const { page } = vscode();
    await vscode().command("View: Show Extensions");
    await page.locator(".extension-list-item .name", { hasText: "LSQ" }).first().click();
    await vscode().panel.getByText("LSQ: Open Manual").waitFor();
    expect(await vscode().panel.locator("img, p a, li a, td a").count()).toBe(0);
    await vscode().closeEditors();
    await vscode().command("View: Show Explorer");
    await vscode().command("LSQ: Open Manual");
    await vscode().pick("Diagnostics");
    await vscode().panel.locator("#cycling").waitFor();
  });

  it("mends a misspelt name with a quick fix, and solves by key", async () => {
    const { page, editor } = vscode();
    await open("typo.lsq", "param rate = 1\nequation 9 = 2*rte");
    await editor.locator(".squiggly-error").first().waitFor();
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.press("ControlOrMeta+.");
    await page.locator(".action-widget .monaco-list-row.focused", { hasText: "rate" }).waitFor();
    await page.keyboard.press("Enter");
    await editor.locator(".squiggly-error").waitFor({ state: "detached" });
    await page.keyboard.press("ControlOrMeta+Enter");
    await verdict("converged");
    expect(await valueOf(0)).toBe(4.5);
  });

  it("marks a result stale after an edit, and follows typing in live mode", async () => {
    const { page, panel } = vscode();
    await solve("live.lsq", "param x = 1\nequation 2*x = 4");
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.type("2");
    await panel.locator(".notice.stale").waitFor();
    await page.locator(".editor-actions").getByRole("button", { name: "Toggle Live Mode" }).click();
    await expect.poll(() => valueOf(0)).toBe(21);
    await vscode().replaceText(rootOf(49));
    await expect.poll(() => valueOf(0)).toBe(7);
    await panel.locator(".notice.stale").waitFor({ state: "hidden" });
  });

  it("starts from the run button and cancels at the best point so far", async () => {
    const { page, panel } = vscode();
    await open("endless.lsq", ENDLESS);
    await page
      .locator(".editor-actions")
      .getByRole("button", { name: /^Solve/ })
      .click();
    await panel.locator("figure canvas").first().waitFor();
    await page
      .locator(".editor-actions")
      .getByRole("button", { name: /^Cancel Solve/ })
      .waitFor();
    await panel.getByRole("button", { name: "Cancel" }).click();
    await verdict("stopped");
    expect(await valueOf(0)).toBeLessThanOrEqual(100);
  });

  it("takes Cancel off a finished solve though the editor loses the focus just then", async () => {
    const { page } = vscode();
    await open("blurred.lsq", ENDLESS);
    await page.keyboard.press("ControlOrMeta+Enter");
    await vscode().lens("Cancel").waitFor();
    await page.keyboard.press("ControlOrMeta+Shift+Enter");
    await page.waitForFunction(`!document.querySelector(".statusbar").innerText.includes("Solving")`);
    await page.evaluate("document.activeElement.blur()");
    await vscode().lens("Cancel").waitFor({ state: "detached" });
  });

  it("keeps the panel of a renamed file, and solves it by key from there", async () => {
    const { page } = vscode();
    await solve("old-name.lsq", rootOf(36));
    await vscode().explorerItem("old-name.lsq").click();
    await page.keyboard.press("F2");
    await page.locator(".explorer-folders-view input").fill("new-name.lsq");
    await page.keyboard.press("Enter");
    await vscode().tab("Results: new-name.lsq").waitFor();
    await vscode().replaceText(rootOf(64));
    await vscode().panel.locator(".notice.stale").waitFor();
    await vscode().panel.locator(".verdict").click();
    await page.locator(".editor-group-container.active", { hasText: "Results: new-name.lsq" }).waitFor();
    await page.keyboard.press("ControlOrMeta+Enter");
    await expect.poll(() => valueOf(0)).toBe(8);
  });

  it("exports the parameters as CSV and the plot as PNG", async () => {
    const { panel } = vscode();
    vscode().write("exported.csv", lineData(3));
    await solve("exported.lsq", lineFit("exported.csv"));
    await panel.getByRole("button", { name: "Export…" }).click();
    await vscode().pick(/parameters/i);
    const [, value] = /^slope,([^,]+)/m.exec((await saveAs("parameters.csv")).toString())!;
    expect(Number(value)).toBeCloseTo(3, 10);

    await panel.getByRole("button", { name: "Export…" }).click();
    await vscode().pick("PNG");
    const png = await saveAs("figure.png");
    expect(png.subarray(1, 4).toString()).toBe("PNG");
    expect(png.readUInt32BE(16)).toBeGreaterThan(1500);
  });

  it("brings the result back after the panel is hidden, and after a window reload", async () => {
    await solve("behind.lsq", rootOf(16));
    await solve("front.lsq", rootOf(25));
    await expect.poll(() => valueOf(0)).toBe(5);
    await vscode().tab("Results: behind.lsq").click();
    await expect.poll(() => valueOf(0)).toBe(4);
    await vscode().reload();
    await expect.poll(() => valueOf(0)).toBe(4);
    await vscode().tab("Results: front.lsq").click();
    await expect.poll(() => valueOf(0)).toBe(5);
    expect(await vscode().panel.locator(".notice.stale").isVisible()).toBe(false);
  });
});
