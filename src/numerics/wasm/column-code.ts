// Routines on columns in the workspace. Addresses and lengths are in bytes, and lengths are padded.
import { type Local, Routine } from "./assembler";
import { type Code, DOUBLE, F64, I32, VECTOR, f64, f64x2, i32, v128 } from "./instructions";
import { GRAM_TILE, ROW_MULTIPLE } from "./workspace";

export const GROUP_BYTES = ROW_MULTIPLE * DOUBLE;
const OFFSETS = [0, 1, 2, 3].map((k) => k * VECTOR);

const { add, sub, mul, splat } = f64x2;
const zero = (routine: Routine): Local => routine.let(f64x2.constant(0));
export const bothLanes = (vector: Local): Code => f64.add(f64x2.lane(vector, 0), f64x2.lane(vector, 1));

/** Sweeps the columns a group at a time; the body gets each one's address in that group, and a vector's offset. */
function eachVector(
  routine: Routine,
  columns: readonly Local[],
  length: Local,
  body: (addresses: Local[], offset: number) => void,
): void {
  routine.sweep(length, GROUP_BYTES, (position) => {
    const addresses = columns.map((column) => routine.let(i32.add(column, position), I32));
    for (const offset of OFFSETS) body(addresses, offset);
  });
}

/** (a, b, length) → a·b */
export function dot(): Routine {
  const routine = new Routine([I32, I32, I32]);
  const [left, right, length] = routine.parameters;
  const sums = OFFSETS.map(() => zero(routine));
  eachVector(routine, [left, right], length, ([a, b], offset) => {
    const sum = sums[offset / VECTOR];
    routine.set(sum, add(sum, mul(v128.load(a, offset), v128.load(b, offset))));
  });
  routine.return(bothLanes(routine.let(add(add(sums[0], sums[1]), add(sums[2], sums[3])))), F64);
  return routine;
}

/** (a, length) → whether any entry is not zero */
export function isNonzero(): Routine {
  const routine = new Routine([I32, I32]);
  const [column, length] = routine.parameters;
  const bits = zero(routine);
  eachVector(routine, [column], length, ([a], offset) =>
    routine.set(bits, v128.or(bits, v128.load(a, offset))),
  );
  routine.return(v128.any(f64x2.abs(bits)), I32);
  return routine;
}

/** (a, length, factor): a ← factor·a */
export function scale(): Routine {
  const routine = new Routine([I32, I32, F64]);
  const [column, length, number] = routine.parameters;
  const factor = routine.let(splat(number));
  eachVector(routine, [column], length, ([a], offset) =>
    routine.do(v128.store(a, mul(v128.load(a, offset), factor), offset)),
  );
  return routine;
}

/** (a, b, length, factor): a ← a − factor·b */
export function subtract(): Routine {
  const routine = new Routine([I32, I32, I32, F64]);
  const [target, source, length, number] = routine.parameters;
  const factor = routine.let(splat(number));
  eachVector(routine, [target, source], length, ([a, b], offset) =>
    routine.do(v128.store(a, sub(v128.load(a, offset), mul(v128.load(b, offset), factor)), offset)),
  );
  return routine;
}

/**
 * (u, c, stride, length, r, rStride, τ₁, τ₂, u·v): applies the reflectors u and v, which are neighbours, to `width`
 * columns from c on. Their leading ones meet the two entries of the triangular factor at r. Each number loaded serves
 * several products, so the arithmetic sets the pace, and not the cache.
 */
export function reflectTile(width: number): Routine {
  const routine = new Routine([I32, I32, I32, I32, I32, I32, F64, F64, F64]);
  const [first, start, stride, length, corner, cornerStride, firstTau, secondTau, overlap] =
    routine.parameters;
  const nth = (base: Local, step: Local, k: number): Local =>
    routine.let(i32.add(base, i32.mul(step, i32.constant(k))), I32);
  const reflectors = [first, nth(first, stride, 1)];
  const columns = Array.from({ length: width }, (_, k) => nth(start, stride, k));
  const eachEntry = (body: (k: number, address: Local, u: Local, v: Local) => void): void =>
    routine.sweep(length, VECTOR, (position) => {
      const [u, v] = reflectors.map((reflector) => routine.let(v128.load(i32.add(reflector, position))));
      columns.forEach((column, k) => body(k, routine.let(i32.add(column, position), I32), u, v));
    });

  const weights = columns.map(() => [zero(routine), zero(routine)]);
  eachEntry((k, address, ...pair) => {
    const entry = routine.let(v128.load(address));
    weights[k].forEach((sum, side) => routine.set(sum, add(sum, mul(entry, pair[side]))));
  });
  weights.forEach(([onU, onV], k) => {
    const heads = nth(corner, cornerStride, k);
    const weigh = (sum: Local, tau: Local, offset: number, product: Code): Local => {
      const weight = routine.let(f64.mul(tau, f64.add(f64.load(heads, offset), product)), F64);
      routine.do(f64.store(heads, f64.sub(f64.load(heads, offset), weight), offset));
      routine.set(sum, splat(weight));
      return weight;
    };
    const weight = weigh(onU, firstTau, 0, bothLanes(onU));
    weigh(onV, secondTau, DOUBLE, f64.sub(bothLanes(onV), f64.mul(weight, overlap)));
  });
  // Parameters of different groups share no row, so whole tiles are often untouched.
  const bits = weights.flat().reduce<Code>((all, weight) => v128.or(all, weight), f64x2.constant(0));
  routine.if(v128.any(f64x2.abs(bits)), () =>
    eachEntry((k, address, u, v) =>
      routine.do(
        v128.store(address, sub(sub(v128.load(address), mul(u, weights[k][0])), mul(v, weights[k][1]))),
      ),
    ),
  );
  return routine;
}

/** (a, stride, length, j, g, gStride): adds a tile's columns of AᵀA from j on, down to the diagonal, to those at g. */
export function gramTiles(): Routine {
  const routine = new Routine([I32, I32, I32, I32, I32, I32]);
  const [matrix, stride, length, j, gram, gramStride] = routine.parameters;
  const columnsFrom = (first: Local, count: number): Local[] =>
    Array.from({ length: count }, (_, k) =>
      routine.let(i32.add(matrix, i32.mul(stride, i32.add(first, i32.constant(k)))), I32),
    );
  const rights = columnsFrom(j, GRAM_TILE.columns);
  routine.sweep(i32.add(j, i32.constant(GRAM_TILE.columns)), GRAM_TILE.rows, (i) => {
    const lefts = columnsFrom(i, GRAM_TILE.rows);
    const sums = lefts.map(() => rights.map(() => zero(routine)));
    routine.sweep(length, VECTOR, (position) => {
      const load = (column: Local): Local => routine.let(v128.load(i32.add(column, position)));
      const factors = rights.map(load);
      lefts.forEach((column, a) => {
        const entry = load(column);
        sums[a].forEach((sum, b) => routine.set(sum, add(sum, mul(entry, factors[b]))));
      });
    });
    rights.forEach((_, b) => {
      const corner = i32.add(i32.mul(i, i32.constant(DOUBLE)), i32.mul(gramStride, i32.constant(b)));
      const address = routine.let(i32.add(gram, corner), I32);
      sums.forEach((row, a) =>
        routine.do(f64.store(address, f64.add(f64.load(address, a * DOUBLE), bothLanes(row[b])), a * DOUBLE)),
      );
    });
  });
  return routine;
}
