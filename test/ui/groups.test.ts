import { expect, it } from "vitest";
import { useVsCode } from "./window";

const vscode = useVsCode();

it("lists the groups of a plate with the dead well first, and plots a page of them", async () => {
  const rows = Array.from({ length: 96 * 8 }, (_, row) => {
    const [well, dose] = [Math.floor(row / 8) + 1, 3 ** (row % 8)];
    const signal = well === 40 ? 0 : (100 * dose) / (dose + 5 + well);
    return `w${well} ${dose} ${(signal + 2 * Math.sin(row * row)).toFixed(2)}`;
  });
  const w = vscode();
  w.write(
    "plate.lsq",
    `param top per well, ec50 in [0, inf] per well\nfit y = top*dose/(ec50 + dose)\ndata\nwell dose y\n${rows.join("\n")}\nend\n`,
  );
  await w.open("plate.lsq");
  await w.lens("Solve").click();
  await w.panel.getByRole("tab", { name: "Groups" }).click();
  const firstName = () => w.panel.locator("table.groups tbody tr[aria-rowindex] td").first().innerText();
  await w.panel.getByText("96 groups, 1 flagged").waitFor();
  expect(await firstName()).toBe("w40");
  await expect.poll(() => w.panel.locator(".small-plots canvas").count()).toBe(12);

  await w.panel.getByRole("button", { name: "Next" }).click();
  await w.panel.getByRole("figure", { name: "w12", exact: true }).waitFor();
  await w.panel.getByRole("button", { name: "well", exact: true }).click();
  await expect.poll(firstName).toBe("w1");
  await w.panel.getByPlaceholder("Filter by name or flag").last().fill("w77");
  await w.panel.getByText("1 of 96 groups").waitFor();
  await expect.poll(() => w.panel.locator(".small-plots canvas").count()).toBe(1);
});
