import { afterEach, describe, it } from "mocha";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync, truncateSync } from "node:fs";
import * as vscode from "vscode";
import { LIMITS } from "../../src/language/limits";
import {
  assertNear,
  closeAll,
  command,
  diagnostic,
  diagnosticsOf,
  fileUri,
  firstValue,
  open,
  replace,
  solve,
  stateOf,
  until,
  write,
} from "./helpers";
import { lineData, lineFit } from "./problems";

describe("data files", () => {
  afterEach(closeAll);

  it("reads a data file from its editor while that has unsaved changes", async () => {
    const data = await open("edited.csv", lineData(2));
    const document = await open("edited.lsq", lineFit("edited.csv"));
    await replace(data, lineData(2), lineData(5));
    await solve(document);
    assertNear(firstValue(document), 5);

    await vscode.window.showTextDocument(data, 1);
    await command("workbench.action.revertAndCloseActiveEditor");
    await until(() => stateOf(document).solution?.dataChanged);
    await solve(document);
    assertNear(firstValue(document), 2);
  });

  it("marks the result stale when the file is rewritten, and never solves the old table", async () => {
    write("sub [1]/rewritten.csv", lineData(2));
    const document = await open("rewritten.lsq", lineFit("sub [1]/rewritten.csv"));
    await solve(document);
    write("sub [1]/rewritten.csv", lineData(3));
    await solve(document);
    assertNear(firstValue(document), 3);
    write("sub [1]/rewritten.csv", lineData(4));
    await until(() => stateOf(document).solution?.dataChanged);
  });

  it("reports a deleted file, and recovers when it is back", async () => {
    const data = write("deleted.csv", lineData(2));
    const document = await open("deleted.lsq", lineFit("deleted.csv"));
    await solve(document);
    rmSync(data.fsPath);
    assert.match((await diagnostic(document, "data-file")).message, /"deleted.csv".*no such file/);
    assert.deepEqual((await solve(document)).runs, []);
    write("deleted.csv", lineData(6));
    await until(() => diagnosticsOf(document).length === 0);
    await solve(document);
    assertNear(firstValue(document), 6);
  });

  it("links a bad cell to its line in the data file", async () => {
    const data = write("cell.csv", "x,y\n1,2\n2,4\n3,6o\n4,8\n");
    const document = await open("cell.lsq", lineFit("cell.csv"));
    const [{ location }] = (await diagnostic(document, "data-format")).relatedInformation!;
    assert.equal(location.uri.toString(), data.toString());
    assert.equal(location.range.start.line, 3);
  });

  it("refuses a folder", async () => {
    write("folder/inside.csv", lineData(2));
    const document = await open("folder.lsq", lineFit("folder"));
    assert.match((await diagnostic(document, "data-file")).message, /is a folder/);
  });

  it("refuses a pipe", async function () {
    if (process.platform === "win32") this.skip();
    execFileSync("mkfifo", [fileUri("pipe.csv").fsPath]);
    const document = await open("pipe.lsq", lineFit("pipe.csv"));
    assert.match((await diagnostic(document, "data-file")).message, /a pipe/);
  });

  it("refuses a file past the limit", async () => {
    const { fsPath } = write("huge.csv", "");
    truncateSync(fsPath, LIMITS.fileBytes + 1);
    await diagnostic(await open("huge.lsq", lineFit("huge.csv")), "limit");
    rmSync(fsPath);
  });
});
