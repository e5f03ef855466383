// Reads a decimal number straight from bytes, correctly rounded. Up to 15 digits, one exact operation does it
// (Clinger 1990). Beyond that, digits and power of ten are multiplied as pairs of doubles (Dekker 1971), and the
// rare product that lies too near a tie to be rounded with certainty is left to the caller.

const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;
/** The first fifteen digits are gathered in one double, where they stay exact, and up to eight more in another. */
const ROOM_FOR_A_DIGIT = 1e14;
const ROOM_FOR_FOUR_DIGITS = 1e11;
const MAX_FURTHER_DIGITS = 8;
const FOUR_ZEROS = 0x30303030;
const MAX_EXPONENT = 250;
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
/** Far above the relative error of the product of two pairs. */
const ERROR_BOUND = 2 ** -95;

/** Powers of ten as a rounded double and what the rounding lost, filled on demand. */
const powerHigh = new Float64Array(2 * MAX_EXPONENT + 1);
const powerLow = new Float64Array(2 * MAX_EXPONENT + 1);

function fillPower(exponent: number): void {
  const high = Number(`1e${exponent}`);
  const shift = 160 - Math.floor(Math.log2(high));
  const [twos, tens] = [2n ** BigInt(Math.abs(shift)), 10n ** BigInt(Math.abs(exponent))];
  const scaled = exponent < 0 ? twos / tens : shift < 0 ? tens / twos : tens * twos;
  powerHigh[exponent + MAX_EXPONENT] = high;
  powerLow[exponent + MAX_EXPONENT] = Number(scaled - BigInt(high * 2 ** shift)) / 2 ** shift;
}

/** What `product`, the rounded a·b, lacks of the exact one. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function scaleExactly(digits: number, exponent: number): number {
  return exponent < 0 ? digits / EXACT_POWERS[-exponent] : digits * EXACT_POWERS[exponent];
}

/** (leading·10^furtherDigits + further)·10^exponent, or NaN where that cannot be rounded with certainty. */
function scale(leading: number, further: number, furtherDigits: number, exponent: number): number {
  if (furtherDigits > MAX_FURTHER_DIGITS || Math.abs(exponent) > MAX_EXPONENT) return NaN;
  const shifted = leading * EXACT_POWERS[furtherDigits];
  const rest = productError(leading, EXACT_POWERS[furtherDigits], shifted) + further;
  const high = shifted + rest;
  const low = rest - (high - shifted);
  const index = exponent + MAX_EXPONENT;
  if (powerHigh[index] === 0) fillPower(exponent);
  const product = high * powerHigh[index];
  const correction =
    productError(high, powerHigh[index], product) + (high * powerLow[index] + low * powerHigh[index]);
  const above = product + (correction + product * ERROR_BOUND);
  return above === product + (correction - product * ERROR_BOUND) ? above : NaN;
}

/** The number that four bytes spell, the lowest first, or -1 unless all are digits. */
function fourDigits(word: number): number {
  const digits = word ^ FOUR_ZEROS;
  if ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) return -1;
  const pairs = Math.imul(digits, 10) + (digits >>> 8);
  return 100 * (pairs & 0xff) + ((pairs >>> 16) & 0xff);
}

/**
 * Stores the number that starts at `start` in `values[row]` and returns the offset after it, or returns -1.
 * The caller sees to it that a line end and three more bytes follow somewhere.
 */
export function scanDecimal(
  bytes: DataView,
  start: number,
  mark: number,
  values: Float64Array,
  row: number,
): number {
  const sign = bytes.getUint8(start);
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let at = first;
  let markAt = -1;
  let leading = 0;
  let further = 0;
  let furtherDigits = 0;
  let byte: number;
  for (; ; at++) {
    byte = bytes.getUint8(at);
    if (byte >= ZERO && byte <= ZERO + 9) {
      if (leading < ROOM_FOR_A_DIGIT) leading = 10 * leading + (byte - ZERO);
      else {
        further = 10 * further + (byte - ZERO);
        furtherDigits++;
      }
    } else if (byte === mark && markAt < 0) {
      markAt = at;
      // Most digits follow the mark, so these are taken four at a time.
      for (; leading < ROOM_FOR_FOUR_DIGITS; at += 4) {
        const four = fourDigits(bytes.getInt32(at + 1, true));
        if (four < 0) break;
        leading = 10_000 * leading + four;
      }
    } else break;
  }
  if (at - first === (markAt < 0 ? 0 : 1)) return -1;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  const letter = byte | LOWER_CASE;
  if (letter === LETTER_E || letter === LETTER_D) {
    const powerSign = bytes.getUint8(++at);
    if (powerSign === MINUS || powerSign === PLUS) at++;
    const firstDigit = at;
    let power = 0;
    for (; at < firstDigit + 4 && (byte = bytes.getUint8(at)) >= ZERO && byte <= ZERO + 9; at++)
      power = 10 * power + byte - ZERO;
    if (at === firstDigit) return -1;
    exponent += powerSign === MINUS ? -power : power;
  }
  const isExact = furtherDigits === 0 && Math.abs(exponent) < EXACT_POWERS.length;
  const value = isExact ? scaleExactly(leading, exponent) : scale(leading, further, furtherDigits, exponent);
  if (Number.isNaN(value)) return -1;
  values[row] = sign === MINUS ? -value : value;
  return at;
}
