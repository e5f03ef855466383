// Reads a decimal number straight from bytes, correctly rounded. Up to 15 digits, one exact operation does it
// (Clinger 1990). Beyond that, digits and power of ten are multiplied as pairs of doubles (Dekker 1971), and the
// rare product that lies too near a tie to be rounded with certainty is left to the caller.

const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;
/** Digits are gathered in 32-bit integers, which is quicker than in doubles: nine, nine more, and five. */
const ROOM_FOR_A_DIGIT = 100_000_000;
const MIDDLE_DIGITS = 9;
const MOST_FURTHER_DIGITS = 14;
const EXACT_FURTHER_DIGITS = 6;
const MOST_EXPONENT = 250;
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
/** Far above the relative error of the product of two pairs. */
const DOUBT = 2 ** -95;

/** Powers of ten as a rounded double and what the rounding lost, filled on demand. */
const powerHigh = new Float64Array(2 * MOST_EXPONENT + 1);
const powerLow = new Float64Array(2 * MOST_EXPONENT + 1);

function fillPower(exponent: number): void {
  const high = Number(`1e${exponent}`);
  const shift = 160 - Math.floor(Math.log2(high));
  const [twos, tens] = [2n ** BigInt(Math.abs(shift)), 10n ** BigInt(Math.abs(exponent))];
  const scaled = exponent < 0 ? twos / tens : shift < 0 ? tens / twos : tens * twos;
  powerHigh[exponent + MOST_EXPONENT] = high;
  powerLow[exponent + MOST_EXPONENT] = Number(scaled - BigInt(high * 2 ** shift)) / 2 ** shift;
}

/** What `product`, the rounded a·b, lacks of the exact one. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (leading·10^furtherDigits + further)·10^exponent, or NaN where that cannot be rounded with certainty. */
function scale(leading: number, further: number, furtherDigits: number, exponent: number): number {
  if (furtherDigits > MOST_FURTHER_DIGITS || Math.abs(exponent) > MOST_EXPONENT) return NaN;
  const shifted = leading * EXACT_POWERS[furtherDigits];
  if (furtherDigits <= EXACT_FURTHER_DIGITS && exponent >= -22 && exponent <= 22)
    return exponent < 0
      ? (shifted + further) / EXACT_POWERS[-exponent]
      : (shifted + further) * EXACT_POWERS[exponent];
  const rest = productError(leading, EXACT_POWERS[furtherDigits], shifted) + further;
  const high = shifted + rest;
  const low = rest - (high - shifted);
  const index = exponent + MOST_EXPONENT;
  if (powerHigh[index] === 0) fillPower(exponent);
  const product = high * powerHigh[index];
  const correction =
    productError(high, powerHigh[index], product) + (high * powerLow[index] + low * powerHigh[index]);
  const above = product + (correction + product * DOUBT);
  return above === product + (correction - product * DOUBT) ? above : NaN;
}

/**
 * Stores the number that starts at `start` in `values[row]` and returns the offset after it, or returns -1.
 * The caller sees to it that a line end follows somewhere.
 */
export function scanDecimal(
  bytes: Uint8Array,
  start: number,
  mark: number,
  values: Float64Array,
  row: number,
): number {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let at = first;
  let markAt = -1;
  let leading = 0;
  let middle = 0;
  let last = 0;
  let furtherDigits = 0;
  for (; ; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      if (leading < ROOM_FOR_A_DIGIT) leading = (10 * leading + digit) | 0;
      else if (furtherDigits++ < MIDDLE_DIGITS) middle = (10 * middle + digit) | 0;
      else last = (10 * last + digit) | 0;
    } else if (digit + ZERO === mark && markAt < 0) markAt = at;
    else break;
  }
  if (at - first === (markAt < 0 ? 0 : 1)) return -1;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  const letter = bytes[at] | LOWER_CASE;
  if (letter === LETTER_E || letter === LETTER_D) {
    const sign = bytes[++at];
    if (sign === MINUS || sign === PLUS) at++;
    const firstDigit = at;
    let power = 0;
    while (at < firstDigit + 4 && bytes[at] >= ZERO && bytes[at] <= ZERO + 9)
      power = 10 * power + bytes[at++] - ZERO;
    if (at === firstDigit) return -1;
    exponent += sign === MINUS ? -power : power;
  }
  const further =
    furtherDigits > MIDDLE_DIGITS ? middle * EXACT_POWERS[furtherDigits - MIDDLE_DIGITS] + last : middle;
  const value = scale(leading, further, furtherDigits, exponent);
  if (Number.isNaN(value)) return -1;
  values[row] = negative ? -value : value;
  return at;
}
