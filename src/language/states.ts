// The states that `ode` and `reaction` declare, and the systems into which they fall.
import type {
  Expression,
  InitialValue,
  JumpStatement,
  Name,
  OdeStatement,
  Program,
  ReactionStatement,
  Species,
  Statement,
} from "./syntax";

/** What an `ode` declares, or a species. One of second order stands for two numbers, `x` and `x'`. */
export interface State {
  /** The name in the `ode`, or where a reaction first has the species. */
  readonly declaration: Name;
  readonly order: number;
  readonly statement: OdeStatement | ReactionStatement;
  /** Filled in once all names are bound. */
  system: System;
}

/** States that depend on one another, and so are integrated together, with all that is said about them. */
export interface System {
  readonly states: State[];
  readonly reactions: ReactionStatement[];
  readonly initials: InitialValue[];
  readonly jumps: JumpStatement[];
  /** The outermost expressions of all these. */
  readonly expressions: Expression[];
}

export function emptySystem(): System {
  return { states: [], reactions: [], initials: [], jumps: [], expressions: [] };
}

/** Whether a bare state means its present value in the statement. */
export function isAboutStates({ kind }: Statement): boolean {
  return kind === "ode" || kind === "reaction" || kind === "initial" || kind === "jump";
}

export function speciesOf({ reactants, products }: ReactionStatement): Species[] {
  return [...reactants, ...products];
}

/** How many of a species one turn of the reaction makes, less those that it uses up. */
export function netChange({ reactants, products }: ReactionStatement, species: string): number {
  const total = (side: readonly Species[]): number =>
    side.reduce((sum, { name, count }) => sum + (name.text === species ? count : 0), 0);
  return total(products) - total(reactants);
}

/** In the order of the text. A species counts once, but an `ode` that is repeated counts each time. */
export function statesIn({ statements }: Program): State[] {
  const states: State[] = [];
  const species = new Set<string>();
  for (const statement of statements) {
    if (statement.kind === "ode") {
      const order = statement.name.primes ?? 1;
      states.push({ declaration: statement.name, order, statement, system: emptySystem() });
    }
    if (statement.kind !== "reaction") continue;
    for (const { name } of speciesOf(statement)) {
      if (!species.has(name.text))
        states.push({ declaration: name, order: 1, statement, system: emptySystem() });
      species.add(name.text);
    }
  }
  return states;
}

/** A name with its primes, such as x'. */
export function withPrimes(text: string, primes = 0): string {
  return text + "'".repeat(primes);
}
