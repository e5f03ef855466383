// How Python, R, C and spreadsheets spell a formula.

/** A pattern has `$1`, `$2`, … for the operands. It is safe as an operand, and puts its own where no brackets are needed. */
type Patterns = Readonly<Record<string, string>>;

export interface Dialect {
  readonly title: string;
  /** The operator for powers, if there is one. */
  readonly power?: string;
  readonly functions: Patterns;
  /** Words that a name must not be, beside those in `functions`. */
  readonly reserved: string;
  number(value: number): string;
}

/** Functions of one argument that have our name, after a prefix. */
function named(names: string, spell: (name: string) => string = (name) => name): Patterns {
  return Object.fromEntries(names.split(" ").map((name) => [name, `${spell(name)}($1)`]));
}

const CIRCULAR = "sin cos tan sinh cosh tanh";
const INVERSE = "asin acos atan asinh acosh atanh";
const LOGARITHMS = "exp expm1 log log1p log2 log10 sqrt floor";
const COMPARISONS = { less: "($1 < $2)", atMost: "($1 <= $2)", equal: "($1 == $2)", unequal: "($1 != $2)" };

function withPoint(value: number): string {
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

export const DIALECTS = {
  python: {
    title: "Python",
    power: "**",
    functions: {
      ...named(`${LOGARITHMS} ${CIRCULAR} cbrt abs sign ceil round`, (name) => `np.${name}`),
      ...named(INVERSE, (name) => `np.arc${name.slice(1)}`),
      ...named("erf erfc erfcx gamma", (name) => `special.${name}`),
      // NumPy's truth values do not add up as numbers do.
      ...Object.fromEntries(
        Object.entries(COMPARISONS).map(([name, test]) => [name, `np.where(${test.slice(1, -1)}, 1.0, 0.0)`]),
      ),
      pi: "np.pi",
      select: "np.where($1, $2, $3)",
      min: "np.minimum($1, $2)",
      max: "np.maximum($1, $2)",
      hypot: "np.hypot($1, $2)",
      mod: "np.mod($1, $2)",
      atan2: "np.arctan2($1, $2)",
      lgamma: "special.gammaln($1)",
      voigt: "special.voigt_profile($1, $2, $3)",
      besselj: "special.jv($1, $2)",
      bessely: "special.yv($1, $2)",
      besseli: "special.iv($1, $2)",
      besselk: "special.kv($1, $2)",
      lambertw: "special.lambertw($1).real",
      expint: "special.exp1($1)",
      gammainc: "special.gammainc($1, $2)",
      betainc: "special.betainc($1, $2, $3)",
      dawson: "special.dawsn($1)",
      ellipk: "special.ellipk($1)",
      ellipe: "special.ellipe($1)",
    },
    reserved:
      "False None True and as assert async await break class continue def del elif else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield float",
    number: String,
  },
  r: {
    title: "R",
    power: "^",
    functions: {
      ...named(`${LOGARITHMS} ${CIRCULAR} ${INVERSE} abs sign gamma lgamma round`),
      ...COMPARISONS,
      pi: "pi",
      ceil: "ceiling($1)",
      cbrt: "(sign($1)*abs($1)^(1/3))",
      select: "ifelse($1, $2, $3)",
      min: "pmin($1, $2)",
      max: "pmax($1, $2)",
      hypot: "sqrt(($1)^2 + ($2)^2)",
      mod: "(($1) %% ($2))",
      atan2: "atan2($1, $2)",
      erf: "(2*pnorm(sqrt(2)*($1)) - 1)",
      erfc: "(2*pnorm(-sqrt(2)*($1)))",
      erfcx: "(2*exp(($1)^2 + pnorm(-sqrt(2)*($1), log.p = TRUE)))",
    },
    reserved: "if else repeat while function for in next break NULL FALSE Inf NaN NA",
    number: String,
  },
  spreadsheet: {
    title: "Spreadsheet formula",
    power: "^",
    functions: {
      ...named(`exp log10 sqrt abs sign ${CIRCULAR} ${INVERSE} erf erfc gamma`, (name) => name.toUpperCase()),
      ...COMPARISONS,
      equal: "($1 = $2)",
      unequal: "($1 <> $2)",
      pi: "PI()",
      log: "LN($1)",
      log2: "LOG($1, 2)",
      expm1: "(EXP($1) - 1)",
      log1p: "LN(1 + ($1))",
      cbrt: "(SIGN($1)*ABS($1)^(1/3))",
      floor: "INT($1)",
      ceil: "(-INT(-($1)))",
      select: "IF($1, $2, $3)",
      min: "MIN($1, $2)",
      max: "MAX($1, $2)",
      hypot: "SQRT(SUMSQ($1, $2))",
      mod: "MOD($1, $2)",
      atan2: "ATAN2($2, $1)",
      lgamma: "GAMMALN($1)",
    },
    reserved: "",
    number: (value) => String(value).toUpperCase(),
  },
  c: {
    title: "C",
    functions: {
      ...named(`${LOGARITHMS} ${CIRCULAR} ${INVERSE} cbrt ceil erf erfc lgamma`),
      // Truth values are integers, whose quotient would be one too.
      ...Object.fromEntries(Object.entries(COMPARISONS).map(([name, test]) => [name, `(double)${test}`])),
      pi: String(Math.PI),
      pow: "pow($1, $2)",
      abs: "fabs($1)",
      sign: "(double)(($1 > 0) - ($1 < 0))",
      select: "($1 ? $2 : $3)",
      min: "fmin($1, $2)",
      max: "fmax($1, $2)",
      hypot: "hypot($1, $2)",
      mod: "(($1) - ($2)*floor(($1)/($2)))",
      atan2: "atan2($1, $2)",
      gamma: "tgamma($1)",
      round: "rint($1)",
    },
    reserved:
      "auto bool break case char const continue default do else enum extern false float for goto if inline int long register restrict return short signed sizeof static struct switch true typedef union unsigned void volatile while NAN INFINITY",
    number: withPoint,
  },
} as const satisfies Record<string, Dialect>;

export type FormulaLanguage = keyof typeof DIALECTS;
