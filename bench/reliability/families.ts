// Kinds of model that scientists fit, each with a way to draw true values. The curves are written out here in plain
// JavaScript, so the data owe nothing to the code under test.
const { exp, log, sin, cos, tanh, sqrt, PI } = Math;

export interface Dice {
  between(least: number, most: number): number;
  logBetween(least: number, most: number): number;
  sign(): number;
}

/** The predictor runs from `origin` over `span`; the response is of the size `height`. */
export interface Frame {
  readonly origin: number;
  readonly span: number;
  readonly height: number;
  readonly rows: number;
}

type Values = Readonly<Record<string, number>>;

export interface Family {
  readonly name: string;
  readonly formula: string;
  /** `zero` starts at 0; `offset` may start at a year or a timestamp; `log` covers decades; `positive` stays clear of 0. */
  readonly axis: "zero" | "offset" | "log" | "positive";
  readonly leastRows: number;
  truth(dice: Dice, frame: Frame): Values;
  curve(x: number, p: Values): number;
}

const family = (
  name: string,
  formula: string,
  axis: Family["axis"],
  leastRows: number,
  truth: Family["truth"],
  curve: Family["curve"],
): Family => ({ name, formula, axis, leastRows, truth, curve });

const place = (d: Dice, f: Frame, least = 0.2, most = 0.8): number =>
  f.origin + d.between(least, most) * f.span;
const size = (d: Dice, f: Frame): number => d.between(0.4, 1) * f.height;
const level = (d: Dice, f: Frame): number => d.between(-1, 2) * f.height;
const rate = (d: Dice, f: Frame, least: number, most: number): number => d.logBetween(least, most) / f.span;
const width = (d: Dice, f: Frame, most: number): number =>
  d.logBetween(Math.min(most, Math.max(0.01, 2 / f.rows)), most) * f.span;
const cycles = (d: Dice, f: Frame, least: number): number =>
  (2 * PI * d.logBetween(least, f.rows / 4)) / f.span;
const dose = (d: Dice, f: Frame): number => f.origin * (f.span / f.origin) ** d.between(0.3, 0.7);
const bell = (x: number, centre: number, deviation: number): number =>
  exp(-(((x - centre) / deviation) ** 2) / 2);
const lorentz = (x: number, centre: number, half: number): number => 1 / (1 + ((x - centre) / half) ** 2);

const GROWTH = [
  family(
    "exponential growth",
    "a*exp(k*x) + c",
    "zero",
    10,
    (d, f) => ({ a: size(d, f) / 20, k: rate(d, f, 1.5, 5), c: level(d, f) }),
    (x, p) => p.a * exp(p.k * x) + p.c,
  ),
  family(
    "logistic",
    "top/(1 + exp(-r*(x - mid)))",
    "offset",
    12,
    (d, f) => ({ top: size(d, f), r: d.sign() * rate(d, f, 6, 25), mid: place(d, f, 0.3, 0.7) }),
    (x, p) => p.top / (1 + exp(-p.r * (x - p.mid))),
  ),
  family(
    "Gompertz",
    "a*exp(-b*exp(-c*x))",
    "zero",
    12,
    (d, f) => ({ a: size(d, f), b: d.logBetween(2, 20), c: rate(d, f, 4, 12) }),
    (x, p) => p.a * exp(-p.b * exp(-p.c * x)),
  ),
  family(
    "Richards",
    "a/(1 + exp(-k*(x - m)))^(1/v)",
    "offset",
    25,
    (d, f) => ({ a: size(d, f), k: rate(d, f, 8, 20), m: place(d, f, 0.35, 0.6), v: d.logBetween(0.5, 3) }),
    (x, p) => p.a / (1 + exp(-p.k * (x - p.m))) ** (1 / p.v),
  ),
  family(
    "Weibull",
    "a*(1 - exp(-(x/s)^n))",
    "zero",
    12,
    (d, f) => ({ a: size(d, f), s: place(d, f, 0.2, 0.5), n: d.logBetween(0.8, 4) }),
    (x, p) => p.a * (1 - exp(-((x / p.s) ** p.n))),
  ),
  family(
    "smooth step",
    "c + m*(x - x0) + h*tanh((x - x0)/w)",
    "offset",
    30,
    (d, f) => ({
      c: level(d, f),
      m: level(d, f) / f.span / 3,
      h: size(d, f),
      x0: place(d, f),
      w: width(d, f, 0.1),
    }),
    (x, p) => p.c + p.m * (x - p.x0) + p.h * tanh((x - p.x0) / p.w),
  ),
];

const DECAY = [
  family(
    "decay",
    "a*exp(-x/tau) + c",
    "zero",
    8,
    (d, f) => ({ a: d.sign() * size(d, f), tau: 1 / rate(d, f, 1.5, 10), c: level(d, f) }),
    (x, p) => p.a * exp(-x / p.tau) + p.c,
  ),
  family(
    "two decays",
    "a*exp(-j*x) + b*exp(-k*x)",
    "zero",
    30,
    (d, f) => ({ a: size(d, f), j: rate(d, f, 1, 3), b: size(d, f), k: rate(d, f, 10, 30) }),
    (x, p) => p.a * exp(-p.j * x) + p.b * exp(-p.k * x),
  ),
  family(
    "three decays",
    "a*exp(-x/s) + b*exp(-x/t) + c*exp(-x/u)",
    "log",
    50,
    (d, f) => ({
      a: size(d, f),
      s: d.between(2, 4) * f.origin,
      b: size(d, f),
      t: sqrt(f.origin * f.span),
      c: size(d, f),
      u: d.between(0.3, 0.6) * f.span,
    }),
    (x, p) => p.a * exp(-x / p.s) + p.b * exp(-x / p.t) + p.c * exp(-x / p.u),
  ),
  family(
    "stretched decay",
    "a*exp(-(k*x)^b)",
    "log",
    15,
    (d, f) => ({ a: size(d, f), k: 1 / dose(d, f), b: d.between(0.4, 1) }),
    (x, p) => p.a * exp(-((p.k * x) ** p.b)),
  ),
];

const DOSE_RESPONSE = [
  family(
    "Hill",
    "low + (high - low)/(1 + (ec50/x)^n)",
    "log",
    12,
    (d, f) => ({
      low: 0.1 * level(d, f),
      high: size(d, f),
      ec50: dose(d, f),
      n: d.sign() * d.logBetween(0.7, 2.5),
    }),
    (x, p) => p.low + (p.high - p.low) / (1 + (p.ec50 / x) ** p.n),
  ),
  family(
    "Hill in powers",
    "top*x^n/(k^n + x^n)",
    "log",
    12,
    (d, f) => ({ top: size(d, f), k: dose(d, f), n: d.logBetween(0.7, 3) }),
    (x, p) => p.top / (1 + (p.k / x) ** p.n),
  ),
  family(
    "log dose",
    "low + span/(1 + 10^((pk - log10(x))*n))",
    "log",
    12,
    (d, f) => ({ low: level(d, f), span: size(d, f), pk: Math.log10(dose(d, f)), n: d.logBetween(0.7, 2) }),
    (x, p) => p.low + p.span / (1 + 10 ** ((p.pk - Math.log10(x)) * p.n)),
  ),
  family(
    "two sites",
    "a*x/(j + x) + b*x/(k + x)",
    "log",
    30,
    (d, f) => ({
      a: size(d, f),
      j: d.between(2, 5) * f.origin,
      b: size(d, f),
      k: d.between(0.1, 0.3) * f.span,
    }),
    (x, p) => (p.a * x) / (p.j + x) + (p.b * x) / (p.k + x),
  ),
];

const PEAKS = [
  family(
    "Gaussian",
    "c + h*exp(-(x - m)^2/(2*s^2))",
    "offset",
    25,
    (d, f) => ({ c: level(d, f), h: d.sign() * size(d, f), m: place(d, f), s: width(d, f, 0.15) }),
    (x, p) => p.c + p.h * bell(x, p.m, p.s),
  ),
  family(
    "Lorentzian",
    "c + a*g/((x - m)^2 + g^2)",
    "offset",
    25,
    (d, f) => ({ c: level(d, f), a: 0.05 * size(d, f) * f.span, m: place(d, f), g: width(d, f, 0.1) }),
    (x, p) => p.c + (p.a / p.g) * lorentz(x, p.m, p.g),
  ),
  family(
    "two Gaussians",
    "c + a*exp(-((x - p)/v)^2/2) + b*exp(-((x - q)/w)^2/2)",
    "offset",
    60,
    (d, f) => ({
      c: level(d, f),
      a: size(d, f),
      p: place(d, f, 0.15, 0.45),
      v: width(d, f, 0.08),
      b: size(d, f),
      q: place(d, f, 0.55, 0.85),
      w: width(d, f, 0.08),
    }),
    (x, p) => p.c + p.a * bell(x, p.p, p.v) + p.b * bell(x, p.q, p.w),
  ),
  family(
    "three Lorentzians",
    "a/(1 + ((x - p)/u)^2) + b/(1 + ((x - q)/v)^2) + c/(1 + ((x - r)/w)^2)",
    "offset",
    100,
    (d, f) => ({
      a: size(d, f),
      p: place(d, f, 0.1, 0.3),
      u: width(d, f, 0.05),
      b: size(d, f),
      q: place(d, f, 0.4, 0.6),
      v: width(d, f, 0.05),
      c: size(d, f),
      r: place(d, f, 0.7, 0.9),
      w: width(d, f, 0.05),
    }),
    (x, p) => p.a * lorentz(x, p.p, p.u) + p.b * lorentz(x, p.q, p.v) + p.c * lorentz(x, p.r, p.w),
  ),
  family(
    "peak on a decay",
    "a*exp(-k*x) + h*exp(-((x - m)/s)^2/2)",
    "zero",
    60,
    (d, f) => ({
      a: size(d, f),
      k: rate(d, f, 1, 6),
      h: 0.5 * size(d, f),
      m: place(d, f),
      s: width(d, f, 0.07),
    }),
    (x, p) => p.a * exp(-p.k * x) + p.h * bell(x, p.m, p.s),
  ),
  family(
    "log-normal",
    "a*exp(-(log(x) - mu)^2/(2*s^2))",
    "log",
    25,
    (d, f) => ({ a: size(d, f), mu: log(dose(d, f)), s: d.between(0.5, 1.2) }),
    (x, p) => p.a * bell(log(x), p.mu, p.s),
  ),
];

const WAVES = [
  family(
    "sine",
    "c + a*sin(w*x + phase)",
    "offset",
    30,
    (d, f) => ({ c: level(d, f), a: size(d, f), w: cycles(d, f, 1), phase: d.between(-3, 3) }),
    (x, p) => p.c + p.a * sin(p.w * x + p.phase),
  ),
  family(
    "damped wave",
    "a*exp(-g*x)*cos(w*x + phase) + c",
    "zero",
    50,
    (d, f) => ({
      a: size(d, f),
      g: rate(d, f, 0.7, 5),
      w: cycles(d, f, 2),
      phase: d.between(-3, 3),
      c: level(d, f),
    }),
    (x, p) => p.a * exp(-p.g * x) * cos(p.w * x + p.phase) + p.c,
  ),
  family(
    "period and trend",
    "c + m*x + a*sin(2*pi*(x - t0)/period)",
    "zero",
    40,
    (d, f) => ({
      c: level(d, f),
      m: level(d, f) / f.span,
      a: size(d, f),
      t0: place(d, f, 0, 0.1),
      period: (2 * PI) / cycles(d, f, 2),
    }),
    (x, p) => p.c + p.m * x + p.a * sin((2 * PI * (x - p.t0)) / p.period),
  ),
  family(
    "two tones",
    "a*sin(u*x + p) + b*sin(v*x + q)",
    "zero",
    80,
    (d, f) => ({
      a: size(d, f),
      u: cycles(d, f, 2),
      p: d.between(-3, 3),
      b: size(d, f),
      v: cycles(d, f, 2),
      q: d.between(-3, 3),
    }),
    (x, p) => p.a * sin(p.u * x + p.p) + p.b * sin(p.v * x + p.q),
  ),
];

const POWERS = [
  family(
    "power law",
    "a*x^b + c",
    "positive",
    10,
    (d, f) => {
      const b = d.sign() * d.between(0.4, 2.5);
      return { a: size(d, f) / (b > 0 ? f.span : f.origin) ** b, b, c: level(d, f) };
    },
    (x, p) => p.a * x ** p.b + p.c,
  ),
  family(
    "power with a cut-off",
    "a*x^b*exp(-x/c)",
    "positive",
    20,
    (d, f) => {
      const b = d.between(0.5, 3);
      return { a: (10 * size(d, f)) / f.span ** b, b, c: d.between(0.1, 0.3) * f.span };
    },
    (x, p) => p.a * x ** p.b * exp(-x / p.c),
  ),
  family(
    "Arrhenius",
    "a*exp(-q/x)",
    "positive",
    8,
    (d, f) => {
      const q = d.between(2, 20);
      return { a: size(d, f) * exp(q), q: q * f.span };
    },
    (x, p) => p.a * exp(-p.q / x),
  ),
];

const RATIONAL = [
  family(
    "rational",
    "(a + b*x)/(1 + c*x + d*x^2)",
    "zero",
    20,
    (d, f) => ({
      a: size(d, f),
      b: size(d, f) * rate(d, f, 5, 20),
      c: rate(d, f, 0.5, 3),
      d: rate(d, f, 2, 6) ** 2,
    }),
    (x, p) => (p.a + p.b * x) / (1 + p.c * x + p.d * x * x),
  ),
  family(
    "resonance",
    "a/sqrt((w^2 - x^2)^2 + (g*x)^2)",
    "positive",
    40,
    (d, f) => ({
      a: 0.05 * size(d, f) * f.span ** 2,
      w: place(d, f, 0.3, 0.7),
      g: d.between(0.05, 0.2) * f.span,
    }),
    (x, p) => p.a / sqrt((p.w ** 2 - x * x) ** 2 + (p.g * x) ** 2),
  ),
];

const KINETIC = [
  family(
    "Michaelis–Menten",
    "vmax*x/(km + x)",
    "zero",
    7,
    (d, f) => ({ vmax: size(d, f), km: d.logBetween(0.05, 0.6) * f.span }),
    (x, p) => (p.vmax * x) / (p.km + x),
  ),
  family(
    "substrate inhibition",
    "vmax*x/(km + x*(1 + x/ki))",
    "log",
    15,
    (d, f) => ({ vmax: size(d, f), km: d.between(3, 10) * f.origin, ki: d.between(0.1, 0.5) * f.span }),
    (x, p) => (p.vmax * x) / (p.km + x * (1 + x / p.ki)),
  ),
  family(
    "absorption",
    "a*ka/(ka - ke)*(exp(-ke*x) - exp(-ka*x))",
    "zero",
    20,
    (d, f) => ({ a: size(d, f), ka: rate(d, f, 10, 25), ke: rate(d, f, 1.5, 4) }),
    (x, p) => ((p.a * p.ka) / (p.ka - p.ke)) * (exp(-p.ke * x) - exp(-p.ka * x)),
  ),
  family(
    "lag and rise",
    "x < lag ? c : c + a*(1 - exp(-k*(x - lag)))",
    "offset",
    30,
    (d, f) => ({ lag: place(d, f, 0.15, 0.5), c: level(d, f), a: size(d, f), k: rate(d, f, 4, 12) }),
    (x, p) => (x < p.lag ? p.c : p.c + p.a * (1 - exp(-p.k * (x - p.lag)))),
  ),
];

export const FAMILIES: readonly Family[] = [
  ...GROWTH,
  ...DECAY,
  ...DOSE_RESPONSE,
  ...PEAKS,
  ...WAVES,
  ...POWERS,
  ...RATIONAL,
  ...KINETIC,
];
