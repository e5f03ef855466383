// The WebAssembly instructions that we use, as functions from operands to code. None is of the relaxed kind,
// whose results differ between processors.

/** Bytes, nested as the expression that they stand for is. */
export type Code = number | readonly Code[];

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof F64 | typeof V128;

/** Bytes in a 32-bit word, in a double, and in a vector of two. */
export const WORD = 4;
export const DOUBLE = 8;
export const VECTOR = 16;

/** LEB128 */
export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

type Instruction = (...operands: Code[]) => Code;

function plain(opcode: Code): Instruction {
  return (...operands) => [operands, opcode];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const lanewise = (opcode: number): Instruction => plain(simd(opcode));

/** Accesses promise the alignment of a word. `offset` is a fixed number of bytes past the address. */
const ALIGNMENT = 2;

function loading(opcode: Code): (address: Code, offset?: number) => Code {
  return (address, offset = 0) => [address, opcode, ALIGNMENT, unsigned(offset)];
}

function storing(opcode: Code): (address: Code, value: Code, offset?: number) => Code {
  return (address, value, offset = 0) => [address, value, opcode, ALIGNMENT, unsigned(offset)];
}

function shifting(opcode: number): (value: Code, bits: number) => Code {
  return (value, bits) => [value, i32.constant(bits), simd(opcode)];
}

function bytesOf({ buffer }: Float64Array | BigInt64Array): Code {
  return Array.from(new Uint8Array(buffer));
}

function repeated(lane: Float64Array | BigInt64Array): Code {
  return [simd(12), bytesOf(lane), bytesOf(lane)];
}

export const choose = (condition: Code, ifSo: Code, ifNot: Code): Code => [ifSo, ifNot, condition, 0x1b];

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  load: loading(0x28),
  not: plain(0x45),
  less: plain(0x48),
  add: plain(0x6a),
  sub: plain(0x6b),
  mul: plain(0x6c),
  and: plain(0x71),
  or: plain(0x72),
  truncate: plain(0xaa),
};

export const f64 = {
  constant: (value: number): Code => [0x44, bytesOf(Float64Array.of(value))],
  load: loading(0x2b),
  store: storing(0x39),
  equal: plain(0x61),
  unequal: plain(0x62),
  less: plain(0x63),
  neg: plain(0x9a),
  sqrt: plain(0x9f),
  add: plain(0xa0),
  sub: plain(0xa1),
  mul: plain(0xa2),
  div: plain(0xa3),
  fromWord: plain(0xb7),
};

export const v128 = {
  load: loading(simd(0)),
  store: storing(simd(11)),
  not: lanewise(77),
  and: lanewise(78),
  andNot: lanewise(79),
  or: lanewise(80),
  xor: lanewise(81),
  choose: (mask: Code, ifSet: Code, ifClear: Code): Code => [ifSet, ifClear, mask, simd(82)],
  any: lanewise(83),
};

export const i64x2 = {
  constant: (value: bigint): Code => repeated(BigInt64Array.of(value)),
  shiftLeft: shifting(203),
  shiftRight: shifting(205),
  add: lanewise(206),
  sub: lanewise(209),
};

/** A comparison gives a lane of ones where it holds, which read as a double is NaN. */
export const f64x2 = {
  constant: (value: number): Code => repeated(Float64Array.of(value)),
  loadSplat: loading(simd(10)),
  splat: lanewise(20),
  lane: (vector: Code, lane: 0 | 1): Code => [vector, simd(33), lane],
  equal: lanewise(71),
  unequal: lanewise(72),
  less: lanewise(73),
  atMost: lanewise(75),
  ceil: lanewise(116),
  floor: lanewise(117),
  abs: lanewise(236),
  neg: lanewise(237),
  sqrt: lanewise(239),
  add: lanewise(240),
  sub: lanewise(241),
  mul: lanewise(242),
  div: lanewise(243),
  min: lanewise(244),
  max: lanewise(245),
  /** One machine instruction each; where either operand is NaN they give the first. */
  quickMin: lanewise(246),
  quickMax: lanewise(247),
};
