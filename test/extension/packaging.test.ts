import { readFileSync } from "node:fs";
import { satisfies } from "semver";
import { expect, it } from "vitest";
import { contributes } from "../../package.json";
import { detailsPage } from "../../scripts/vscode/details-page";
import { windowUrl } from "../../scripts/vscode/window-url";

it("every locked package supports the oldest Node that the README names", () => {
  const [, oldest] = /Node\.js (\d+\.\d+) or later/.exec(readFileSync("README.md", "utf8"))!;
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const unsupported = Object.keys(packages).filter(
    (name) => !packages[name].optional && !satisfies(`${oldest}.0`, packages[name].engines?.node ?? "*"),
  );
  expect(unsupported).toEqual([]);
});

// An extension's default for this setting replaces VS Code's whole default, so the manifest has to repeat that.
it("the manifest locks the results panel, and otherwise only what VS Code 1.139 locks by itself", () => {
  expect(Object.keys(contributes.configurationDefaults["workbench.editor.autoLockGroups"]).sort()).toEqual([
    "mainThreadWebview-browserPreview",
    "mainThreadWebview-lsq.results",
    "mainThreadWebview-simpleBrowser.view",
    "terminalEditor",
    "workbench.editor.processExplorer",
  ]);
});

it("the Details page has no picture or link that needs the repository", () => {
  const page = detailsPage(readFileSync("README.md", "utf8"));
  expect(page).toContain("fit rate = vmax*conc/(km + conc)");
  expect(page).toContain("LSQ: Open Manual");
  expect(page).not.toMatch(/\]\((?!https:)|<img|npm install/);
});

it("the address of a test window holds well-formed URIs for Windows paths", () => {
  const suite = { extension: "C:\\My work\\#1", module: "C:\\My work\\#1\\run.js" };
  const { searchParams } = new URL(windowUrl("http://127.0.0.1:8000", "C:\\My work", suite, true));
  expect(searchParams.get("folder")).toBe("/C:/My work");
  expect(JSON.parse(searchParams.get("payload")!)).toEqual([
    ["extensionDevelopmentPath", "vscode-remote://127.0.0.1:8000/C:/My%20work/%231"],
    ["extensionTestsPath", "vscode-remote://127.0.0.1:8000/C:/My%20work/%231/run.js"],
  ]);
});
