// Decides which blocks of a text are tables, and which of them join into one.
import { quote } from "../../language/wording";
import type { Notice } from "../fault";
import { type Block, SERIES_WORDS, headerRows, looksLikeSettings, namesOf } from "./block";
import type { Row } from "./records";

/** Blocks with one header. A `minor` group may be a list of settings, and `other` is no table at all. */
export interface BlockGroup {
  readonly blocks: readonly Block[];
  readonly rowCount: number;
  readonly rank: "table" | "minor" | "other";
  /** Set where it holds settings for the columns of the next table. */
  readonly describesNext?: boolean;
}

const MAX_COMPARED = 20;
/** So many comments above a block are the settings of another measurement, and not only the number of a run. */
const MIN_SETTING_LINES = 3;

/** `Run 1` and `Run B` are the same title, and `Sample` and `Dark` are not. */
function titleKey({ cells }: Row): string {
  return cells
    .join(" ")
    .replace(/\d+|\b[A-Z]\b/g, "0")
    .replace(/\s+/g, " ")
    .trim();
}

function rankOf([first]: readonly Block[], rowCount: number): BlockGroup["rank"] {
  const hasRows = rowCount > 1 && first.isRegular;
  if (namesOf(first)) return hasRows && !looksLikeSettings(first) ? "table" : "minor";
  const isLong = rowCount > (first.isLabelled || first.layout.shape.valueColumns.length < 2 ? 2 : 1);
  return isLong && first.isRegular && !looksLikeSettings(first) ? "table" : "other";
}

function textTitles({ titles }: Block): string[] {
  return titles.filter(({ role }) => role === "cells").map(titleKey);
}

/** The lines nearest the rows are compared, since the first block also has the file's own preamble above it. */
function hasSameTitles(first: Block, later: Block): boolean {
  const [own, other] = [textTitles(first), later.isLabelled ? [] : textTitles(later)];
  const count = Math.min(own.length, other.length);
  return count === 0 ? other.length === 0 : own.slice(-count).join("\n") === other.slice(-count).join("\n");
}

/** Two labelled lines directly above a longer table give settings of its columns, such as their start and step. */
function describesColumns({ blocks: [block], rank, rowCount }: BlockGroup, next?: BlockGroup): boolean {
  if (rank !== "table" || !block.isLabelled || rowCount > 2 || next?.rank !== "table") return false;
  const [table] = next.blocks;
  const isAdjoining = table.layout.rows.every(({ role }) => role !== "blank");
  return isAdjoining && !table.isLabelled && next.rowCount > rowCount;
}

/** Blocks with the same header join, unless a title in other words says that one holds something else. */
export function groupBlocks(blocks: readonly Block[], mayJoin: boolean): BlockGroup[] {
  const groups: Block[][] = [];
  const byHeader = new Map<string | Block, Block[][]>();
  for (const block of blocks) {
    const owner = block.continues ?? block;
    const key = namesOf(owner)
      ? JSON.stringify(headerRows(owner).map(({ cells }) => cells.filter(Boolean)))
      : owner;
    const known = (mayJoin && byHeader.get(key)) || [];
    const joined = known.findLast(([first]) => hasSameTitles(first, block));
    if (joined) joined.push(block);
    else byHeader.set(key, [...known.slice(-MAX_COMPARED), groups[groups.push([block]) - 1]]);
  }
  const ranked = groups.map((members): BlockGroup => {
    const rowCount = members.reduce((sum, block) => sum + block.rowCount, 0);
    return { blocks: members, rowCount, rank: rankOf(members, rowCount) };
  });
  return ranked.map((group, index) =>
    describesColumns(group, ranked[index + 1]) ? { ...group, rank: "minor", describesNext: true } : group,
  );
}

/** The first of the lines directly above a block, if there are several. */
function startOfSettings(titles: readonly Row[]): Row | undefined {
  const first = titles.findLastIndex(({ start }, index) => titles[index - 1]?.next.line !== start.line);
  return titles.length - first >= MIN_SETTING_LINES ? titles[first] : undefined;
}

/** Joined blocks that have titles of their own may hold different quantities. */
export function joiningNotices(
  [first, ...others]: readonly Block[],
  numberOf: (block: Block) => number,
): Notice[] {
  const known = new Set(first.titles.map(titleKey));
  const hasLabels = first.firstRows.some(({ kinds }) => kinds.includes("text"));
  // Labels tell the rows apart, and a comment such as "run 2" announces more of the same.
  const isNewComment = (row: Row): boolean =>
    !hasLabels && !known.has(titleKey(row)) && !SERIES_WORDS.test(row.text);
  const isTelling = (row: Row): boolean => row.role === "cells" || isNewComment(row);
  const titleOf = ({ titles }: Block): Row | undefined =>
    titles.findLast(isTelling) ?? (hasLabels ? undefined : startOfSettings(titles));
  const titled = others.find(titleOf);
  const title = titled && titleOf(titled);
  if (!titled || !title) return [];
  const { line } = title.start;
  const clauses = [first, titled].map((block) => `block ${numberOf(block)}`);
  return [
    {
      code: "several-tables",
      severity: "warning",
      message: `${others.length + 1} blocks with the same columns were joined into one table, although line ${line}, ${quote(title.text.trim())}, gives one of them a title.`,
      hint: `If they hold different quantities, choose one with a clause such as ${clauses[0]}. Otherwise remove the title.`,
      line,
      clauses,
    },
  ];
}
