// Prints the papers' tables in Markdown, each cell as "ours (printed)". Usage: npm run bench:papers
import { TABLE_1982, TABLE_1995, compare, totals } from "./tables";

const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
const counts = (ours: readonly number[], printed: readonly number[]): string[] =>
  ours.map((count, k) => `${count} (${printed[k]})`);

async function main(): Promise<void> {
  for (const { methods, rows } of [TABLE_1995, TABLE_1982]) {
    const compared = await compare(rows);
    const heading = ["example", "start", ...methods];
    console.log(`${line(heading)}\n${line(heading.map(() => "---"))}`);
    for (const { example, y3, start = "as printed", ours, printed } of compared) {
      console.log(
        line([y3 === undefined ? example : `${example}, y3 = ${y3}`, start, ...counts(ours, printed)]),
      );
    }
    console.log(`${line(["total", "", ...counts(totals(compared, "ours"), totals(compared, "printed"))])}\n`);
  }
}

void main();
