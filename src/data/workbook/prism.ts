// The data tables of a GraphPad Prism .pzfx file. Each is written with a line of titles above its rows.
import { counted } from "../../language/wording";
import { Grid, type SheetText, type WorkbookSheet, wordsText } from "./sheet-text";
import { visitXml } from "./xml";

interface PrismColumn {
  readonly tag: string;
  title: string;
  readonly subcolumns: string[][];
}

interface PrismTable {
  title: string;
  readonly yFormat: string;
  readonly columns: PrismColumn[];
  /** The number of values that the user excluded in Prism. */
  excluded: number;
}

const COLUMN_TAGS = ["RowTitlesColumn", "XColumn", "YColumn"];
/** What the subcolumns after the mean hold, for each format that does not hold replicates. */
const STATISTICS: Readonly<Record<string, readonly string[] | undefined>> = {
  SD: ["SD"],
  SE: ["SEM"],
  CV: ["CV"],
  SDN: ["SD", "N"],
  SEN: ["SEM", "N"],
  CVN: ["CV", "N"],
  "low-high": ["plus", "minus"],
  "upper-lower-limits": ["upper", "lower"],
};

function namesOf(
  { tag, title, subcolumns }: PrismColumn,
  { yFormat, columns }: PrismTable,
  position: number,
): string[] {
  const count = columns.slice(0, position + 1).filter((column) => column.tag === tag).length;
  const name = title.trim() || (tag === "YColumn" ? `Y${count}` : tag === "XColumn" ? "X" : "title");
  if (tag === "YColumn" && /^(replicates|text|)$/i.test(yFormat)) return subcolumns.map(() => name);
  const suffixes = tag === "YColumn" && Object.hasOwn(STATISTICS, yFormat) ? STATISTICS[yFormat] : ["error"];
  return subcolumns.map((_, index) => (index === 0 ? name : `${name} ${suffixes?.[index - 1] ?? index + 1}`));
}

function tableText(table: PrismTable): SheetText {
  const filled = table.columns
    .flatMap((column, position) =>
      namesOf(column, table, position).map((name, index) => [name, ...column.subcolumns[index]]),
    )
    .filter((cells) => cells.some((cell, row) => row > 0 && cell !== ""));
  const grid = new Grid();
  const height = filled.reduce((most, { length }) => Math.max(most, length), 0);
  for (let row = 0; row < height; row++)
    grid.setRow(
      row,
      filled.map((cells) => wordsText(cells[row] ?? "")),
    );
  const notes =
    table.excluded > 0 ? [`${counted(table.excluded, "value")} excluded in Prism, read as missing`] : [];
  return { ...grid.toText(), notes };
}

export function readPrism(xml: string): WorkbookSheet[] {
  const tables: PrismTable[] = [];
  const path: string[] = [];
  let [content, isExcluded] = ["", false];
  const isTable = (tag: string | undefined): boolean => tag === "Table" || tag === "HugeTable";
  visitXml((write) => write(xml), {
    open(tag, attributes) {
      path.push(tag);
      if (!isTable(path[1])) return;
      if (path.length === 2)
        tables.push({ title: "", yFormat: attributes.YFormat ?? "", columns: [], excluded: 0 });
      const { columns } = tables[tables.length - 1];
      if (tag === "Title" || tag === "d") [content, isExcluded] = ["", attributes.Excluded === "1"];
      else if (tag === "BR") content += " ";
      else if (COLUMN_TAGS.includes(tag)) columns.push({ tag, title: "", subcolumns: [] });
      else if (tag === "Subcolumn" && COLUMN_TAGS.includes(path[2])) columns.at(-1)?.subcolumns.push([]);
    },
    text: (piece) => (content += piece),
    close(tag) {
      path.pop();
      const table = isTable(path[1]) ? tables.at(-1) : undefined;
      const column = COLUMN_TAGS.includes(path[2]) ? table?.columns.at(-1) : undefined;
      if (table && tag === "Title" && path.length === 2) table.title = content.trim();
      if (!table || !column) return;
      if (tag === "Title" && path.length === 3) column.title = content;
      if (tag !== "d") return;
      if (isExcluded) table.excluded++;
      column.subcolumns.at(-1)?.push(isExcluded ? "NA" : content.trim());
    },
  });
  return tables
    .filter(({ columns }) =>
      columns.some(({ subcolumns }) => subcolumns.some((cells) => cells.some(Boolean))),
    )
    .map((table) => ({ name: table.title, read: () => tableText(table) }));
}
