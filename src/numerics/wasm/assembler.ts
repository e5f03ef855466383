// Writes WebAssembly modules in the binary format.
import { type Code, I32, V128, type ValueType, i32, unsigned } from "./instructions";

const [LOOP, IF, END, BRANCH, BRANCH_IF, RETURN, CALL, CALL_INDIRECT] = [
  0x03, 0x04, 0x0b, 0x0c, 0x0d, 0x0f, 0x10, 0x11,
];
const [LOCAL_GET, LOCAL_SET, NO_RESULT] = [0x20, 0x21, 0x40] as const;
const SECTION = { types: 1, imports: 2, functions: 3, tables: 4, exports: 7, elements: 9, code: 10 };
const KIND = { function: 0, memory: 2, signature: 0x60, reference: 0x70 };
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A variable, as the code that reads it. */
export type Local = readonly [typeof LOCAL_GET, Code];

/** One function, written statement by statement. */
export class Routine {
  readonly parameters: Local[];
  private readonly locals: ValueType[] = [];
  private readonly statements: Code[] = [];
  private results: ValueType[] = [];

  constructor(private readonly parameterTypes: readonly ValueType[]) {
    this.parameters = parameterTypes.map((_, index) => [LOCAL_GET, index]);
  }

  /** A new variable that holds the value. */
  let(value: Code, type: ValueType = V128): Local {
    const local: Local = [LOCAL_GET, unsigned(this.parameters.length + this.locals.push(type) - 1)];
    this.set(local, value);
    return local;
  }

  set([, index]: Local, value: Code): void {
    this.do([value, LOCAL_SET, index]);
  }

  do(statement: Code): void {
    this.statements.push(statement);
  }

  if(condition: Code, body: () => void): void {
    this.do([condition, IF, NO_RESULT]);
    body();
    this.do(END);
  }

  while(condition: Code, body: () => void): void {
    this.do([LOOP, NO_RESULT]);
    this.if(condition, () => {
      body();
      this.do([BRANCH, 1]);
    });
    this.do(END);
  }

  /** Runs the body for 0, `step`, 2·`step`, … below `end`, and at least once. */
  sweep(end: Code, step: number, body: (position: Local) => void): void {
    const position = this.let(i32.constant(0), I32);
    this.do([LOOP, NO_RESULT]);
    body(position);
    this.set(position, i32.add(position, i32.constant(step)));
    this.do([i32.less(position, end), BRANCH_IF, 0, END]);
  }

  return(value: Code, type: ValueType): void {
    this.do([value, RETURN]);
    this.results = [type];
  }

  signature(): Code {
    return [KIND.signature, list(this.parameterTypes), list(this.results)];
  }

  body(): Code {
    return sized([list(this.locals.map((type) => [1, type])), this.statements, END]);
  }
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (let i = 0; i < code.length; i++) flatten(code[i], bytes);
  return bytes;
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

function name(text: string): Code {
  return list(Array.from(text, (character) => character.charCodeAt(0)));
}

/** The code that calls a routine with these arguments. */
export type Call = (...operands: Code[]) => Code;

/** A module, which imports `host.memory`. */
export class Assembly {
  private readonly routines: Routine[] = [];
  private readonly exports: Code[] = [];
  private table: Code[] = [];
  private readonly imports: { readonly signature: Code; readonly entry: Code }[] = [];

  /** A function of the host. Imports are numbered first, so all of them must come before the first routine. */
  import(field: string, parameters: readonly ValueType[], results: readonly ValueType[]): Call {
    const index = unsigned(this.imports.length);
    this.imports.push({
      signature: [KIND.signature, list(parameters), list(results)],
      entry: [name("host"), name(field), KIND.function, index],
    });
    return (...operands) => [operands, CALL, index];
  }

  /** A routine with a name is exported. */
  add(routine: Routine, exported?: string): Call {
    const index = this.indexFor(routine);
    if (exported !== undefined) this.exports.push([name(exported), KIND.function, index]);
    return (...operands) => [operands, CALL, index];
  }

  /** Routines of one signature. A call chooses among them by its last argument. */
  addTable(routines: readonly Routine[]): Call {
    const [signature] = (this.table = routines.map((routine) => this.indexFor(routine)));
    return (...operands) => [operands, CALL_INDIRECT, signature, 0];
  }

  bytes(): Uint8Array {
    const { routines, table, imports } = this;
    const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
    const signatures = [
      ...imports.map(({ signature }) => signature),
      ...routines.map((routine) => routine.signature()),
    ];
    const indices = routines.map((_, index) => unsigned(imports.length + index));
    const bodies = routines.map((routine) => routine.body());
    const atLeast = (size: number): Code => [0, unsigned(size)];
    return Uint8Array.from(
      flatten([
        HEADER,
        section(SECTION.types, signatures),
        section(SECTION.imports, [
          [name("host"), name("memory"), KIND.memory, atLeast(0)],
          ...imports.map(({ entry }) => entry),
        ]),
        section(SECTION.functions, indices),
        section(SECTION.tables, [[KIND.reference, atLeast(table.length)]]),
        section(SECTION.exports, this.exports),
        section(SECTION.elements, [[0, i32.constant(0), END, list(table)]]),
        section(SECTION.code, bodies),
      ]),
    );
  }

  /** A routine's signature has the same index as itself. */
  private indexFor(routine: Routine): Code {
    return unsigned(this.imports.length + this.routines.push(routine) - 1);
  }
}
