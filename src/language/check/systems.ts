// Gathers the states into systems, and checks their initial values.
import { reachWithinLets } from "../reach";
import { type State, emptySystem, speciesOf, withPrimes } from "../states";
import type { Expression, InitialValue, Name } from "../syntax";
import { expressionsOf, statementsOf } from "../tree";
import { clip, insertion, quote } from "../wording";
import type { Context } from "./context";

function stateOf({ bindings }: Context, name: Name): State | undefined {
  const binding = bindings.get(name);
  return binding?.kind === "state" ? binding.state : undefined;
}

function merge(into: State, other: State): void {
  const [kept, lost] = [into.system, other.system];
  if (kept === lost) return;
  for (const state of lost.states) state.system = kept;
  kept.states.push(...lost.states);
}

/** What one statement, or one initial value, says about the states that it names. */
interface Part {
  readonly names: readonly Name[];
  readonly expressions: readonly Expression[];
  file?(state: State): void;
}

function partsOf({ scope }: Context): Part[] {
  return scope.program.statements.flatMap((statement): Part | Part[] => {
    const expressions = expressionsOf(statement);
    switch (statement.kind) {
      case "ode":
        return { names: [statement.name], expressions };
      case "reaction": {
        const names = speciesOf(statement).map(({ name }) => name);
        return { names, expressions, file: ({ system }) => system.reactions.push(statement) };
      }
      case "jump":
        return { names: [statement.name], expressions, file: ({ system }) => system.jumps.push(statement) };
      case "initial":
        return statement.values.map((initial) => ({
          names: [initial.name],
          expressions: [initial.value],
          file: ({ system }) => system.initials.push(initial),
        }));
      default:
        return [];
    }
  });
}

function formSystems(context: Context): void {
  const { states } = context.scope;
  for (const state of states) state.system = { ...emptySystem(), states: [state] };
  const parts = partsOf(context).map((part) => {
    const used = reachWithinLets(part.expressions, context.bindings).map(({ name }) => name);
    return { ...part, states: [...part.names, ...used].flatMap((name) => stateOf(context, name) ?? []) };
  });
  for (const { states } of parts) for (const state of states) merge(states[0], state);
  for (const { states, expressions, file } of parts) {
    states[0]?.system.expressions.push(...expressions);
    if (states[0]) file?.(states[0]);
  }
  for (const system of new Set(states.map((state) => state.system)))
    system.states.sort((a, b) => a.declaration.span.start - b.declaration.span.start);
}

function reportMissing(context: Context, state: State, written: string, all: readonly InitialValue[]): void {
  const { program } = context.scope;
  const last = statementsOf(program, "initial").at(-1);
  const value = `${written}(${all[0] ? context.source(all[0].time.span) : 0}) = 0`;
  const title = `Add ${clip(value)}`;
  const lastOde = statementsOf(program, "ode").at(-1) ?? state.statement;
  context.report(
    "no-initial-value",
    state.declaration.span,
    `The state ${quote(written)} has no initial value.`,
    {
      hint: `Write initial ${clip(value)}, with your value. If it is not known, make it a parameter.`,
      fixes: [
        last
          ? insertion(last.span.end, `, ${value}`, title)
          : insertion(lastOde.span.end, `\ninitial ${value}`, title),
      ],
    },
  );
}

function checkInitialValues(context: Context): void {
  const { program, states } = context.scope;
  const all = statementsOf(program, "initial").flatMap(({ values }) => values);
  const given = new Set<string>();
  for (const { name } of all) {
    const written = withPrimes(name.text, name.primes);
    if (given.has(written))
      context.report("syntax", name.span, `${quote(written)} has two initial values.`, {
        hint: "Remove one of the two. For a change at a later time, write a jump.",
      });
    given.add(written);
  }
  for (const state of states) {
    for (let primes = 0; primes < state.order && state.statement.kind === "ode"; primes++) {
      const written = withPrimes(state.declaration.text, primes);
      if (!given.has(written)) reportMissing(context, state, written, all);
    }
  }
}

/** All names must have been bound. */
export function checkSystems(context: Context): void {
  if (context.scope.states.length === 0) return;
  formSystems(context);
  checkInitialValues(context);
}
