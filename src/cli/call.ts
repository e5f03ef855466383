// Turns the command line into what is to be done.
import { parseArgs } from "node:util";
import { CallError } from "../api/open";
import { nearestNames } from "../language/spelling";
import { quote, series } from "../language/wording";
import { EXPORT_FORMATS, EXPORT_NAMES, type ExportName } from "../report/export";

const COMMANDS = ["solve", "compare", "check"] as const;
const OPTIONS = {
  json: { type: "boolean" },
  data: { type: "string", multiple: true },
  export: { type: "string", multiple: true },
  "all-digits": { type: "boolean" },
  details: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

export interface DataSwap {
  readonly name?: string;
  readonly table: string;
}

/** One problem on one set of data. */
export interface Job {
  readonly file: string;
  readonly swaps: readonly DataSwap[];
  /** The data file that sets this job apart from the others of its problem. */
  readonly data?: string;
}

export interface ExportRequest {
  readonly format: ExportName;
  readonly path: string;
}

export interface Call {
  readonly command: (typeof COMMANDS)[number];
  readonly jobs: readonly Job[];
  readonly exports: readonly ExportRequest[];
  readonly json: boolean;
  readonly allDigits: boolean;
  readonly details: boolean;
}

type Token = NonNullable<ReturnType<typeof parseArgs>["tokens"]>[number];

function suggestion(word: string, choices: readonly string[], prefix = ""): string {
  const [nearest] = nearestNames(word, choices);
  return nearest ? ` Did you mean ${prefix}${nearest}?` : "";
}

function checkOption(token: Token): void {
  if (token.kind !== "option") return;
  const { name, rawName, value, inlineValue } = token;
  if (!Object.hasOwn(OPTIONS, name))
    throw new CallError(`There is no option ${rawName}.${suggestion(name, Object.keys(OPTIONS), "--")}`);
  const takesValue = OPTIONS[name as keyof typeof OPTIONS].type === "string";
  if (takesValue && (!value || (!inlineValue && value.startsWith("-"))))
    throw new CallError(`${rawName} needs a file.`);
  if (!takesValue && value !== undefined) throw new CallError(`${rawName} takes no value.`);
}

/** A shell expands `--data runs/*.csv` to many words, so all that follow `--data` and are no problem are data. */
function sortWords(
  tokens: readonly Token[],
  exists: (path: string) => boolean,
): { words: string[]; swaps: DataSwap[] } {
  const words: string[] = [];
  const swaps: DataSwap[] = [];
  let open: DataSwap | undefined;
  for (const token of tokens) {
    if (token.kind === "option" && token.name === "data") {
      const value = token.value ?? "";
      const named = exists(value) ? null : /^([\p{L}_][\p{L}\p{N}_]*)=(.+)$/u.exec(value);
      swaps.push((open = named ? { name: named[1], table: named[2] } : { table: value }));
    } else if (token.kind !== "positional") open = undefined;
    else if (open && words.length > 0 && !/\.lsq$/i.test(token.value))
      swaps.push({ ...open, table: token.value });
    else words.push(token.value);
  }
  return { words, swaps };
}

function jobsOf(files: readonly string[], swaps: readonly DataSwap[]): Job[] {
  if (swaps.length === 0) return files.map((file) => ({ file, swaps }));
  const repeated = new Set(
    swaps.filter((swap) => swaps.find(({ name }) => name === swap.name) !== swap).map(({ name }) => name),
  );
  if (repeated.size > 1) throw new CallError("Only one table can be given several files.");
  const [varied] = repeated.size > 0 ? repeated : [swaps[0].name];
  const constant = swaps.filter(({ name }) => name !== varied);
  return files.flatMap((file) =>
    swaps
      .filter(({ name }) => name === varied)
      .map((swap) => ({ file, swaps: [swap, ...constant], data: swap.table })),
  );
}

function exportOf(argument: string): ExportRequest {
  const [, stated, rest] = /^([a-z]+)=(.+)$/.exec(argument) ?? [];
  const implies = (name: ExportName): boolean =>
    argument.toLowerCase().endsWith(EXPORT_FORMATS[name].suffix.replace("-", ""));
  const format = EXPORT_NAMES.find((name) => (stated ? name === stated : implies(name)));
  if (format) return { format, path: rest ?? argument };
  const choices = series(EXPORT_NAMES, "or");
  if (stated) throw new CallError(`There is no export format ${stated}. Choose ${choices}.`);
  throw new CallError(
    `The name ${quote(argument)} implies no format. Write FORMAT=FILE, where FORMAT is ${choices}.`,
  );
}

/** Throws a `CallError`. */
export function parseCall(args: string[], exists: (path: string) => boolean): Call | "help" | "version" {
  const { values, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  if (values.help || args[0] === "help") return "help";
  if (values.version) return "version";
  tokens.forEach(checkOption);
  const { words, swaps } = sortWords(tokens, exists);
  const [word, ...files] = words;
  const command = COMMANDS.find((name) => name === word);
  if (word === undefined) throw new CallError(`Give a command: ${series(COMMANDS, "or")}.`);
  if (!command) {
    const advice = /\.lsq$/i.test(word) ? ` Did you mean lsq solve ${word}?` : suggestion(word, COMMANDS);
    throw new CallError(`There is no command ${quote(word)}.${advice}`);
  }
  if (files.length === 0) throw new CallError(`Give a file: lsq ${command} FILE.`);
  const exports = ((values.export ?? []) as string[]).map(exportOf);
  if (command === "check" && exports.length > 0)
    throw new CallError("lsq check solves nothing, so it has nothing to export.");
  const flags = {
    json: values.json === true,
    allDigits: values["all-digits"] === true,
    details: values.details === true,
  };
  return { command, jobs: jobsOf(files, swaps), exports, ...flags };
}
