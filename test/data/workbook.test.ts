// The fixtures are named after the libraries that wrote them.
import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { Zip, unzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/language/limits";
import { labelsOf, read } from "./read";

const [XLSXWRITER, OPENPYXL] = ["xlsxwriter", "openpyxl"].map((name) =>
  readFileSync(`test/data/fixtures/${name}.xlsx`),
);
const SHEET = "xl/worksheets/sheet1.xml";
const day = Date.UTC(2024, 1, 28) / 86_400_000;

function withRows(rows) {
  return zipSync({
    ...unzipSync(OPENPYXL),
    [SHEET]: Buffer.from(`<worksheet><sheetData>${rows}</sheetData></worksheet>`),
  });
}

describe("a workbook", () => {
  it("is read from its first sheet of numbers, with stored values, dates of 1904 and error cells", async () => {
    const { values, table, diagnostics } = await read(XLSXWRITER);
    expect(values).toEqual({
      day: [day, day + 1, day + 2],
      clock: [0.25, 0.75, 1.25],
      "y (V)": [0.3, 1.234, -2.5e-9],
      ratio: [2, NaN, NaN],
    });
    expect(labelsOf(table.columns[2])).toEqual(['a "new" lot', "old", "old"]);
    expect(diagnostics).toMatchObject([
      { severity: "info", message: expect.stringContaining('"Run 1" was read') },
      { severity: "error", message: expect.stringContaining("#DIV/0!"), dataLocation: { line: 6 } },
    ]);
  });

  it("follows the sheet clause", async () => {
    expect((await read(XLSXWRITER, 'sheet "run 2"')).values).toEqual({ x: [1, 3], y: [2, 4] });
    expect((await read(XLSXWRITER, 'sheet "Run 3"')).errors[0].hint).toContain('"Run 2"');
    expect((await read("x\n1", 'sheet "Run 3"')).errors[0].message).toMatch(/no sheets/);
  });

  it("does not take a formula without a result for a missing cell", async () => {
    const { values, errors } = await read(OPENPYXL);
    expect(values).toMatchObject({ day: [day + 0.25, day + 1, day + 2], y: [1.5, 2.5, NaN] });
    expect(errors[0].message).toMatch(/formula never calculated.*twice/);
  });

  it("is refused when damaged, or another kind of archive", async () => {
    for (const bytes of [OPENPYXL.subarray(0, 2000), zipSync({ "a.csv": Buffer.from("x\n1") })])
      expect((await read(bytes)).errors[0].message).toMatch(/damaged/);
  });

  it("is refused when it unpacks to a huge size, even if it denies that", async () => {
    const size = LIMITS.workbookBytes + 1;
    const packed = deflateRawSync(Buffer.alloc(size), { level: 1 });
    const parts = [];
    const zip = new Zip((_, part) => parts.push(part));
    const entry = { filename: SHEET, size, crc: 0, compression: 8 };
    zip.add(entry);
    entry.ondata(null, packed, true);
    zip.end();
    const bomb = Buffer.concat(parts);
    expect((await read(bomb)).errors[0].code).toBe("limit");
    bomb.writeUInt32LE(100, bomb.lastIndexOf("PK\x01\x02") + 24);
    expect((await read(bomb)).errors[0].code).toBe("limit");
  });

  it("costs little when two cells lie far apart", async () => {
    const bytes = withRows(
      '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>',
    );
    expect((await read(bytes)).errors).toHaveLength(1);
  });
});
