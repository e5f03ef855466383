// Chooses among the tables of a file the one that has the columns that a fit needs.
import { matchingColumns } from "../language/columns";
import { writeText } from "../language/parse/lexer";
import { counted, series } from "../language/wording";
import { type Candidate, type ReadResult, type Sheet, blockClauses, listBlocks } from "./candidate";
import { type Notice, TableFault } from "./fault";

/** So many tables of a sheet are read in the search for a fit's columns. A `block` clause reaches the others. */
const MAX_TRIED = 200;

interface Match {
  readonly candidate: Candidate;
  readonly outcome: ReadResult | TableFault;
  /** How many of the needed columns it has. */
  readonly found: number;
}

export function sheetClauses(names: readonly string[]): string[] {
  return names.slice(0, 10).map((name) => `sheet ${writeText(name)}`);
}

function attempt<Value>(work: () => Value): Value | TableFault {
  try {
    return work();
  } catch (error) {
    if (error instanceof TableFault) return error;
    throw error;
  }
}

function blockNotices([chosen, ...others]: readonly Match[], candidates: readonly Candidate[]): Notice[] {
  const { candidate } = chosen;
  const rivals = others
    .map((match) => match.candidate)
    .filter(({ isMinor }) => !isMinor || candidate.isMinor);
  const rest = candidates.filter(
    (other) => other !== candidate && (!other.isMinor || other.isUncertain || rivals.includes(other)),
  );
  if (rest.length === 0) return [];
  const listed = [candidate, ...rest];
  const isOpen = rivals.length > 0 || rest.some(({ names, isUncertain }) => !names || isUncertain);
  return [
    {
      code: "several-tables",
      severity: isOpen ? "warning" : "info",
      message: `The file holds ${counted(listed.length, "table")}. Only ${listBlocks([candidate])} was read, and not ${listBlocks(rest)}.`,
      hint: `To choose a table, add a clause such as block ${candidate.block} to the data line.`,
      clauses: blockClauses(listed.toSorted((a, b) => a.block - b.block)),
    },
  ];
}

function sheetNotices({ name }: Sheet, sheets: readonly Sheet[]): Notice[] {
  if (name === undefined || sheets.length === 1) return [];
  const names = sheets.flatMap((sheet) => sheet.name ?? []);
  const clauses = sheetClauses(names);
  const message = `The workbook has the sheets ${series(names.map(writeText), "and")}; ${writeText(name)} was read.`;
  const hint = `To choose, add a clause such as ${clauses[0]}.`;
  return [{ code: "data-format", severity: "info", message, hint, clauses }];
}

/** Reads each table at most once, and only when a choice depends on it. */
export class TableSelector {
  private readonly lists = new Map<Sheet, readonly Candidate[] | TableFault>();
  private readonly outcomes = new Map<Candidate, ReadResult | TableFault>();

  /** `finish` turns a table as it stands in the file into the one that fits see. */
  constructor(
    private readonly sheets: readonly Sheet[],
    private readonly finish: (result: ReadResult) => ReadResult,
    private readonly givenNames?: readonly string[],
  ) {}

  get hasChoice(): boolean {
    const list = this.candidatesOf(this.sheets[0]);
    return this.sheets.length > 1 || (!(list instanceof TableFault) && list.length > 1);
  }

  /** The first table that has all of `needed`, or else the one that has the most. Throws a `TableFault`. */
  select(needed: readonly string[]): ReadResult {
    let best: { sheet: Sheet; matches: Match[]; candidates: readonly Candidate[] } | undefined;
    let fault: TableFault | undefined;
    for (const sheet of this.sheets) {
      const candidates = this.candidatesOf(sheet);
      if (candidates instanceof TableFault) {
        if (candidates.code === "limit" && !best) throw candidates;
        fault ??= candidates;
        continue;
      }
      const matches = this.bestMatches(candidates, needed);
      if (matches.length > 0 && (!best || matches[0].found > best.matches[0].found))
        best = { sheet, matches, candidates };
      if (best?.matches[0].found === needed.length) break;
    }
    if (!best)
      throw fault ?? new TableFault({ message: "No sheet of the workbook has two rows of numbers." });
    const { outcome } = best.matches[0];
    if (outcome instanceof TableFault) throw outcome;
    const notices = [
      ...sheetNotices(best.sheet, this.sheets),
      ...blockNotices(best.matches, best.candidates),
    ];
    return { table: outcome.table, notices: [...notices, ...outcome.notices] };
  }

  private candidatesOf(sheet: Sheet): readonly Candidate[] | TableFault {
    const list = this.lists.get(sheet) ?? attempt(() => sheet.candidates());
    this.lists.set(sheet, list);
    return list;
  }

  /** The best, and then one that is as good, if there is one. */
  private bestMatches(candidates: readonly Candidate[], needed: readonly string[]): Match[] {
    // A `columns` clause gives every table the same names, so only their number can tell which is meant.
    const isAsWide = ({ width, isMinor }: Candidate): number =>
      Number(!isMinor && width === this.givenNames?.length);
    const ordered = candidates.toSorted((a, b) => isAsWide(b) - isAsWide(a)).slice(0, MAX_TRIED);
    let matches: Match[] = [];
    for (const candidate of ordered) {
      const match = this.match(candidate, needed);
      if (matches.length === 0 || match.found > matches[0].found) matches = [match];
      else if (match.found === needed.length) {
        matches.push(match);
        break;
      }
    }
    const [best] = matches;
    if (!best || (best.found > 0 && (best.found === needed.length || !best.candidate.isMinor)))
      return matches;
    // No table has the names. If the data lack a header, the user needs to hear that, and not of the settings above.
    const size = ({ rowCount, width }: Candidate): number => rowCount * width;
    const unnamed = ordered.find(
      (other) =>
        !other.names && !other.isMinor && (best.candidate.isMinor || size(other) > size(best.candidate)),
    );
    return unnamed ? [this.match(unnamed, needed)] : matches;
  }

  private match(candidate: Candidate, needed: readonly string[]): Match {
    const outcome = this.outcomes.get(candidate) ?? attempt(() => this.finish(candidate.read()));
    this.outcomes.set(candidate, outcome);
    const given = this.givenNames && this.givenNames.length <= candidate.width ? this.givenNames : undefined;
    // A table with an error is still the right one if its header has the columns.
    const names =
      outcome instanceof TableFault
        ? (given ?? candidate.names)
        : outcome.table.columns.map(({ name }) => name);
    const found = names ? needed.filter((name) => matchingColumns(names, name).length > 0).length : -1;
    return { candidate, outcome, found };
  }
}
