import { type Block, type Table, richCell } from "../../../src/result/display/blocks";

/** The header and then every row, as text. */
export function rowsOf(table: Table): string[][] {
  const rows = Array.from({ length: table.rowCount }, (_, row) =>
    table.row(row).map((cell) => richCell(cell).text),
  );
  return [table.columns.map(({ title }) => title), ...rows];
}

export function tableIn(blocks: readonly Block[], name: string): Table {
  return blocks.filter((block) => block.kind === "table").filter((table) => table.name === name)[0];
}

export function factsIn(blocks: readonly Block[]) {
  return blocks.flatMap((block) => (block.kind === "facts" ? block.facts : []));
}

export function plotsIn(blocks: readonly Block[]) {
  return blocks.flatMap((block) => (block.kind === "plots" ? block.plots : []));
}
