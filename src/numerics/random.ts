export type Random = () => number;

/** MurmurHash3's finaliser: every bit of a 32-bit number changes about half of the result's. */
export function mixBits(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

/** Uniform on [0, 1): a Weyl sequence with its bits mixed. Each stream of a seed is independent. */
export function seededRandom(seed: number, stream = 0): Random {
  let state = mixBits(mixBits(seed + 1) + Math.imul(stream, 0x632be5ab));
  const increment = mixBits(state + 1) | 1;
  return () => (mixBits((state = (state + increment) | 0)) + 0.5) / 2 ** 32;
}

export function normalDeviate(random: Random): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}

export function logUniform(u: number, least: number, most: number): number {
  return least * (most / least) ** u;
}

/** Points of a Kronecker sequence, whose coordinates cover [0, 1) more evenly than random ones do. */
export class QuasiRandom {
  private readonly axes: { shift: number; stride: number }[] = [];
  private index = 0;
  private lastPrime = 1;

  constructor(private readonly random: Random) {}

  /** The next point, as a source of as many coordinates as are asked for. */
  next(): Random {
    const index = ++this.index;
    let dimension = 0;
    return () => {
      const { shift, stride } = (this.axes[dimension++] ??= {
        shift: this.random(),
        stride: Math.sqrt(this.nextPrime()),
      });
      return (shift + index * stride) % 1;
    };
  }

  private nextPrime(): number {
    const isPrime = (n: number): boolean => {
      for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
      return true;
    };
    while (!isPrime(++this.lastPrime));
    return this.lastPrime;
  }
}
