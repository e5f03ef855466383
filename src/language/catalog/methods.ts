import type { MethodName } from "../run-plan";
import { keysOf } from "./lookup";

/** What a problem or a `solve` line may ask of a method. */
export type Capability = "bounds" | "losses" | "regularization" | "alpha-search" | "damping" | "digits";

export interface MethodEntry {
  readonly summary: string;
  /** In `NOTATION`. */
  readonly formula: string;
  readonly source?: string;
  readonly capabilities: readonly Capability[];
}

export const NOTATION =
  "F is the residuals, J their Jacobian, g = JᵀF, B = JᵀJ, S = Σ Fᵢ∇²Fᵢ, and ⁺ the pseudoinverse.";

export const METHODS: Readonly<Record<MethodName, MethodEntry>> = {
  auto: {
    summary: "Searches for the best minimum, with or without starts, and refines it with `lm`.",
    formula: "many starts, then x ← x − (B + λD²)⁻¹g",
    capabilities: ["bounds", "losses", "regularization", "alpha-search"],
  },
  lm: {
    summary: "Levenberg–Marquardt in a scaled trust region, from the start given.",
    formula: "x ← x − (B + λD²)⁻¹g",
    capabilities: ["bounds", "losses", "regularization", "alpha-search"],
  },
  "gauss-newton": {
    summary: "Gauss–Newton, with no safeguard.",
    formula: "x ← x − J⁺F",
    capabilities: ["damping", "digits"],
  },
  newton: {
    summary: "Newton's method with exact second derivatives; D makes the matrix positive definite.",
    formula: "x ← x − (B + S + D)⁻¹g",
    capabilities: ["damping"],
  },
  midpoint: {
    summary: "Gauss–Newton with the Jacobian taken part of the way to a predicted point φ(x).",
    formula: "A = J((1 − μ)x + μφ(x)); x ← x − (AᵀA + γI)⁻¹AᵀF(x)",
    source: "Bartish and Shakhno 1993",
    capabilities: ["damping", "digits"],
  },
  "two-step": {
    summary: "Two solves with one Jacobian; order 1 + √2 at a zero residual.",
    formula: "A = J(θ); x ← x − A⁺F(x); θ ← x − ½A⁺F(x)",
    source: "Bartish, Chypurko and Shakhno 1995",
    capabilities: ["damping", "digits"],
  },
  "two-step-secant": {
    summary: "Two solves with one divided difference and no derivatives; order 1 + √2 at a zero residual.",
    formula: "A = F[x, y]; x ← x − A⁺F(x); y ← x − A⁺F(x)",
    source: "Shakhno and Yakymchuk",
    capabilities: ["damping", "digits"],
  },
  pseudoinverse: {
    summary: "Steps by an exact or approximate pseudoinverse, whatever the rank.",
    formula: "x ← x − ε·D·g, D ≈ (B + aI)⁻¹",
    source: "Vaarmann and Lomp 1982",
    capabilities: ["damping"],
  },
  autoregularized: {
    summary: "Regularises each step with an ε that tends to zero with the gradient.",
    formula: "x ← x − (B + (α + ε)I)⁻¹(g + αx)",
    source: "Aleksandrov 1977",
    capabilities: ["damping", "regularization", "alpha-search"],
  },
  trajectory: {
    summary: "Follows the continuous form of the regularised process.",
    formula: "dx/dt = −(B + (α(t) + ε₀/t)I)⁻¹(g + α(t)x)",
    source: "Aleksandrov 1977",
    capabilities: ["damping", "regularization"],
  },
};

export const METHOD_NAMES = keysOf(METHODS);
export const DEFAULT_METHOD: MethodName = "auto";

export function methodsWith(capability: Capability): MethodName[] {
  return METHOD_NAMES.filter((name) => METHODS[name].capabilities.includes(capability));
}
