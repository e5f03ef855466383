import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { useVsCode } from "./window";

describe("getting started", () => {
  const vscode = useVsCode();
  const converged = () => vscode().panel.locator(".verdict[data-status=converged]").waitFor();
  const question = (text: RegExp) => vscode().page.getByPlaceholder(text).waitFor();

  it("leads from a CSV file to a figure, and overwrites nothing", async () => {
    const w = vscode();
    w.write("rates.csv", readFileSync("examples/rates.csv"));
    w.write("rates.lsq", "# mine\n");
    await w.open("rates.csv");
    await w.page.getByRole("button", { name: "Fit This Data" }).click();
    await question(/Choose x/);
    await w.pick("conc (mM)");
    await question(/Choose y/);
    await w.pick("rate");
    await question(/Choose a model/);
    await w.page.keyboard.press("Enter");
    await converged();

    expect(w.read("rates-2.lsq")).toContain("fit rate = vmax*conc/(km + conc)");
    expect(w.read("rates.lsq")).toBe("# mine\n");
    expect(await w.panel.locator("table.estimates").innerText()).toMatch(/vmax\s+12\.1/);
    await w.panel.locator("canvas").first().waitFor();
  });

  it("asks what an ambiguous file means, and writes the answer down", async () => {
    const w = vscode();
    w.write(
      "levels.csv",
      "day,level\n01/02/2024,5.1\n02/02/2024,6.9\n03/02/2024,9.2\n04/02/2024,10.8\n05/02/2024,13\n",
    );
    await w.open("levels.csv");
    await w.command("LSQ: Fit This Data");
    for (const [asked, answer] of [
      [/Choose x/, "day"],
      [/Choose y/, "level"],
      [/ambiguous/, "dates dmy"],
      [/Choose a model/, /^Line$/],
    ] as const) {
      await question(asked);
      await w.pick(answer);
    }
    await converged();
    expect(w.read("levels.lsq")).toContain('data "levels.csv" dates dmy\nlet t = day - 19754');
  });

  it("stacks a wide table, and offers its columns as groups", async () => {
    const w = vscode();
    const rows = [1, 2, 3, 4, 5, 6, 7].map(
      (x) => `${x},${2 * x + 0.1 * Math.sin(x * x)},${9 - x + 0.1 * Math.cos(x * x)}`,
    );
    w.write("wide.csv", ["t,left,right", ...rows].join("\n"));
    await w.open("wide.csv");
    await w.command("LSQ: Fit This Data");
    await question(/Choose x/);
    await w.pick(/^t$/);
    await question(/Choose y/);
    await w.pick("All 2 columns");
    await question(/Tick what applies/);
    await w.page.keyboard.press("Enter");
    await question(/Choose a model/);
    await w.pick(/^Line$/);
    await w.tab("Results: wide.lsq").waitFor();
    await converged();
    expect(w.read("wide.lsq")).toMatch(/stack y by sample keep t\n.*param b per sample/s);
  });

  it("opens an example that solves, and inserts a model as a snippet", async () => {
    const w = vscode();
    await w.command("LSQ: Open Example");
    await w.pick(/^enzyme$/);
    await w.lens("Solve").click();
    await converged();

    await w.editor.locator(".view-line").first().click();
    await w.page.keyboard.press("End");
    await w.page.keyboard.type("\nlorentz");
    await w.page.locator(".suggest-widget").getByText("Lorentzian peak").click();
    await expect.poll(() => w.editor.locator(".view-lines").innerText()).toMatch(/param\sfwhm/);
  });
});
