// Times the reading of large CSV files, each in a fresh process, as a user's first solve would meet it.
// Usage: tsx bench/reading.ts [ROWS]
import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const REPEATS = 3;
const BLOCK_ROWS = 100_000;

const FILES: Record<string, { header: string; row(x: number, y: number, index: number): string }> = {
  "6 decimals": { header: "x,y", row: (x, y) => `${x.toFixed(6)},${y.toFixed(6)}` },
  "17 digits": { header: "x,y", row: (x, y) => `${x.toPrecision(17)},${y.toPrecision(17)}` },
  "19 digits, spaces": { header: "x y", row: (x, y) => `${x.toExponential(18)} ${y.toExponential(18)}` },
  "17 digits, gaps, text": {
    header: "x,y,group",
    row: (x, y, i) => `${x},${i % 1000 === 500 ? "NA" : y},${i % 3 ? "old" : "fresh"}`,
  },
  "quoted, decimal commas": {
    header: "x;y",
    row: (x, y) => `"${x.toFixed(6)}";"${y.toFixed(6)}"`.replaceAll(".", ","),
  },
  "dates and times": {
    header: "x,y",
    row: (_, y, i) => `${new Date(1.7e12 + 1000 * i).toISOString()},${y.toFixed(6)}`,
  },
};

const READER = `
  import { loadTable } from "./src/data/load";
  import { parse } from "./src/language/parser";
  import { diskFiles } from "./src/node/files";
  const text = 'data "table.csv"';
  const start = performance.now();
  loadTable(parse(text).program.statements[0], text, diskFiles(".")).then(({ table }) =>
    console.log(JSON.stringify([table.rowCount, (performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1000])));`;

function writeTable(file: string, { header, row }: (typeof FILES)[string], rows: number): void {
  writeFileSync(file, `${header}\n`);
  for (let first = 0; first < rows; first += BLOCK_ROWS) {
    const lines = Array.from({ length: Math.min(BLOCK_ROWS, rows - first) }, (_, offset) => {
      const x = 1 + (249 * (first + offset)) / (rows - 1);
      return `${row(x, 100 * Math.exp(-0.0105 * x) + Math.sin(first + offset), first + offset)}\n`;
    });
    appendFileSync(file, lines.join(""));
  }
}

const rows = Number(process.argv[2] ?? 1e6);
const folder = mkdtempSync(path.join(tmpdir(), "lsq-reading-"));
try {
  const [file, outfile] = ["table.csv", "reader.js"].map((name) => path.join(folder, name));
  buildSync({
    stdin: { contents: READER, resolveDir: "." },
    bundle: true,
    platform: "node",
    external: ["*.late"],
    outfile,
  });
  for (const [name, kind] of Object.entries(FILES)) {
    writeTable(file, kind, rows);
    const megabytes = statSync(file).size / 1e6;
    const runs = Array.from({ length: REPEATS }, (): number[] =>
      JSON.parse(execFileSync(process.execPath, [outfile], { cwd: folder, encoding: "utf8" })),
    );
    const [read, seconds, peak] = runs.sort((a, b) => a[1] - b[1])[REPEATS >> 1];
    if (read !== rows) throw new Error(`${name}: ${read} rows were read.`);
    console.log(`| ${name} | ${megabytes.toFixed(0)} MB | ${seconds.toFixed(2)} s | ${peak.toFixed(0)} MB |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
