// The routine that folds a strip of rows into a triangular factor by Householder reflections, two of them at a time.
import { SAFE_SQUARES } from "../vector";
import { type Assembly, type Call, type Local, Routine } from "./assembler";
import { GROUP_BYTES, reflectTile } from "./column-code";
import { type Code, DOUBLE, F64, I32, choose, f64, i32 } from "./instructions";

/** Two reflectors on this many columns fill the sixteen registers of x86. */
const TILE_COLUMNS = 4;
/** This factor, or its inverse, brings any sum of squares into the safe range, and changes no digit. */
const RESCALING = 2 ** 600;

export type ColumnCalls = Record<"dot" | "isNonzero" | "scale" | "subtract", Call>;

const [ZERO, ONE] = [f64.constant(0), f64.constant(1)];
const plus = (value: Code, count: number): Code => i32.add(value, i32.constant(count));
const isNonzero = (value: Code): Code => f64.unequal(value, ZERO);

/** (column, length, diagonal) → τ. The column becomes a reflector with a leading 1, so no product overflows before its result does. */
function eliminate(calls: ColumnCalls): Routine {
  const routine = new Routine([I32, I32, I32]);
  const [column, length, diagonal] = routine.parameters;
  const tail = calls.dot(column, column, length);
  const squares = routine.let(tail, F64);
  routine.if(f64.equal(squares, ZERO), () =>
    routine.if(i32.not(calls.isNonzero(column, length)), () => routine.return(ZERO, F64)),
  );
  const [head, factor] = [routine.let(f64.load(diagonal), F64), routine.let(ONE, F64)];
  routine.set(squares, f64.add(squares, f64.mul(head, head)));
  const [least, most] = [f64.constant(SAFE_SQUARES.least), f64.constant(SAFE_SQUARES.most)];
  routine.if(i32.not(i32.and(f64.less(least, squares), f64.less(squares, most))), () => {
    routine.set(factor, choose(f64.less(squares, ONE), f64.constant(RESCALING), f64.constant(1 / RESCALING)));
    routine.do(calls.scale(column, length, factor));
    routine.set(head, f64.mul(head, factor));
    routine.set(squares, f64.add(tail, f64.mul(head, head)));
  });
  const whole = routine.let(f64.sqrt(squares), F64);
  routine.set(whole, choose(f64.less(head, ZERO), f64.neg(whole), whole));
  routine.do(f64.store(diagonal, f64.div(f64.neg(whole), factor)));
  const lead = routine.let(f64.add(head, whole), F64);
  routine.do(calls.scale(column, length, f64.div(ONE, lead)));
  routine.return(f64.div(lead, whole), F64);
  return routine;
}

/** (reflector, column, length, head, τ), where `head` is the column's entry that meets the reflector's leading 1 */
function reflectOne({ dot, subtract }: ColumnCalls): Routine {
  const routine = new Routine([I32, I32, I32, I32, F64]);
  const [reflector, column, length, head, tau] = routine.parameters;
  const weight = routine.let(f64.mul(tau, f64.add(f64.load(head), dot(reflector, column, length))), F64);
  routine.do(f64.store(head, f64.sub(f64.load(head), weight)));
  routine.do(subtract(column, reflector, length, weight));
  return routine;
}

/**
 * (strip, stride, triangular factor, size, rows, reach): folds the strip's rows, which must be padded with zeros, into the
 * triangular factor of that size. Column k is known to be zero from row k + `reach` on. Addresses and the stride are in bytes.
 */
export function fold(assembly: Assembly, calls: ColumnCalls): Routine {
  const [eliminateColumn, reflect] = [eliminate(calls), reflectOne(calls)].map((own) => assembly.add(own));
  const reflectColumns = assembly.addTable(
    Array.from({ length: TILE_COLUMNS }, (_, k) => reflectTile(k + 1)),
  );
  const routine = new Routine([I32, I32, I32, I32, I32, I32]);
  const [strip, stride, rFactor, size, rows, reach] = routine.parameters;
  const word = (value: Code): Local => routine.let(value, I32);
  const lesser = (a: Code, b: Code): Code => choose(i32.less(a, b), a, b);
  const inBytes = (count: Code): Code => i32.mul(count, i32.constant(DOUBLE));
  const column = (j: Code): Code => i32.add(strip, i32.mul(j, stride));
  const entry = (i: Code, j: Code): Code => i32.add(rFactor, inBytes(i32.add(i32.mul(j, size), i)));

  const k = word(i32.sub(i32.constant(1), lesser(reach, i32.constant(1))));
  routine.while(i32.less(k, size), () => {
    const next = word(plus(k, 1));
    const filled = inBytes(lesser(rows, i32.add(next, reach)));
    const length = word(i32.and(plus(filled, GROUP_BYTES - 1), i32.constant(-GROUP_BYTES)));
    const [first, second] = [word(column(k)), word(column(next))];
    const firstTau = routine.let(eliminateColumn(first, length, entry(k, k)), F64);
    routine.if(i32.less(next, size), () => {
      routine.if(isNonzero(firstTau), () =>
        routine.do(reflect(first, second, length, entry(k, next), firstTau)),
      );
      const secondTau = routine.let(eliminateColumn(second, length, entry(next, next)), F64);
      const j = word(plus(k, 2));
      routine.if(i32.and(i32.less(j, size), i32.or(isNonzero(firstTau), isNonzero(secondTau))), () => {
        const weights = [firstTau, secondTau, routine.let(calls.dot(first, second, length), F64)];
        routine.while(i32.less(j, size), () => {
          const tile = plus(lesser(i32.constant(TILE_COLUMNS), i32.sub(size, j)), -1);
          routine.do(
            reflectColumns(first, column(j), stride, length, entry(k, j), inBytes(size), weights, tile),
          );
          routine.set(j, plus(j, TILE_COLUMNS));
        });
      });
    });
    routine.set(k, plus(k, 2));
  });
  return routine;
}
