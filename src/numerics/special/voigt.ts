// The complex Voigt profile F = w(ζ/(σ√2))/(σ√(2π)) and its derivatives by ζ = x + iγ, where w is Faddeeva's function.
// Near the centre w comes from a modified trapezoid rule (Al Azah and Chandler-Wilde 2021). Elsewhere a continued fraction
// (Gautschi 1970) gives each derivative without cancellation, and holds for σ = 0 too.

type Complex = readonly [re: number, im: number];

const STEP = 0.5;
const NODE_PAIRS = 13;
/** exp(−t²) at the multiples of half a step. */
const GAUSSIAN = Array.from({ length: 2 * NODE_PAIRS + 2 }, (_, k) => Math.exp(-(((k * STEP) / 2) ** 2)));
/** From this |z| the continued fraction needs few terms. */
const FAR = 7;
/** Closer than this to the real axis, the continued fraction lacks the Gaussian itself. */
const NEAR_AXIS = 0.1;

const product = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

function gaussian(x: number, y: number): Complex {
  const size = Math.exp((y - x) * (y + x));
  return size === 0 ? [0, 0] : [size * Math.cos(2 * x * y), -size * Math.sin(2 * x * y)];
}

/** The nodes lie at whole or at half steps, whichever keeps them away from x. */
function faddeevaNear(x: number, y: number): Complex {
  const isMidpoint = Math.abs(((Math.abs(x) / STEP) % 1) - 0.5) > 0.25;
  let [re, im] = [0, 0];
  for (let k = isMidpoint ? 1 : 0; k < GAUSSIAN.length; k += 2) {
    const t = (k * STEP) / 2;
    const weight = ((k === 0 ? 1 : 2) * GAUSSIAN[k]) / (((x - t) ** 2 + y * y) * ((x + t) ** 2 + y * y));
    re += weight * y * (x * x + t * t + y * y);
    im += weight * x * ((x - t) * (x + t) + y * y);
  }
  const sum: Complex = [(STEP / Math.PI) * re, (STEP / Math.PI) * im];
  if (y >= Math.PI / STEP) return sum;
  // The pole's residue: 2·exp(−z²)/(1 ± exp(−2πiz/h)).
  const size = (isMidpoint ? 1 : -1) * Math.exp((2 * Math.PI * y) / STEP);
  const angle = (2 * Math.PI * (x % STEP)) / STEP;
  const [a, b] = [1 + size * Math.cos(angle), size * Math.sin(angle)];
  const pole = product(gaussian(x, y), [(2 * a) / (a * a + b * b), (2 * b) / (a * a + b * b)]);
  return [sum[0] + pole[0], sum[1] + pole[1]];
}

/** By w⁽ⁿ⁺¹⁾ = −2z·w⁽ⁿ⁾ − 2n·w⁽ⁿ⁻¹⁾, where the first step adds i·`constant`. */
function differentiated(value: Complex, z: Complex, order: number, constant: number): Complex {
  let before: Complex = [0, 0];
  for (let n = 0; n < order; n++) {
    const [re, im] = product(z, value);
    [before, value] = [
      value,
      [-2 * (re + n * before[0]), -2 * (im + n * before[1]) + (n === 0 ? constant : 0)],
    ];
  }
  return value;
}

function continuedFraction(order: number, x: number, sigma: number, gamma: number): Complex {
  const size = Math.max(Math.abs(x), gamma);
  const [u, v, variance] = [x / size, gamma / size, 2 * (sigma / size) ** 2];
  let [re, im] = [0, 0];
  let result: Complex = [2 / Math.PI, 0];
  for (let n = order + 6 + Math.ceil(120 * Math.sqrt(variance)); n >= 0; n--) {
    const [a, b] = [v + variance * (n + 1) * re, variance * (n + 1) * im - u];
    [re, im] = [a / (2 * (a * a + b * b)), -b / (2 * (a * a + b * b))];
    if (n <= order)
      result = product(
        result,
        n === 0 ? [re / size, im / size] : [(-2 * n * im) / size, (2 * n * re) / size],
      );
  }
  return result;
}

export function voigtDerivative(order: number, x: number, sigma: number, gamma: number): Complex {
  if (!(sigma >= 0 && gamma >= 0) || Number.isNaN(x)) return [NaN, NaN];
  if (Math.abs(x) + sigma + gamma === Infinity) return [0, 0];
  const width = sigma * Math.SQRT2;
  const z: Complex = [x / width, gamma / width];
  const factor = 1 / (Math.sqrt(Math.PI) * width ** (order + 1));
  if (Math.hypot(...z) < FAR) {
    const [re, im] = differentiated(faddeevaNear(...z), z, order, 2 / Math.sqrt(Math.PI));
    return [factor * re, factor * im];
  }
  if (x === 0 && gamma === 0) return [order === 0 ? Infinity : NaN, NaN];
  const fraction = continuedFraction(order, x, sigma, gamma);
  const [re, im] = z[1] < NEAR_AXIS ? differentiated(gaussian(...z), z, order, 0) : [0, 0];
  return re === 0 && im === 0 ? fraction : [fraction[0] + factor * re, fraction[1] + factor * im];
}
