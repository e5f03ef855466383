// The figures of `analysis = true`, in plain words.
import { MISSING, formatNumber } from "../format";
import type { Figure, Run } from "../result";
import { type Block, type Fact, heading } from "./blocks";

const ESTIMATE = "This is an estimate from samples around the solution, not a proof.";

/** A comparison also measures the order, but shows it in its own table. */
export function analysisBlocks({ analysis, options }: Run): Block[] {
  if (!options.analysis) return [];
  const { order, gaussNewtonRate, convergenceRadius, uniquenessRadius } = analysis;
  const facts: Fact[] = [];
  if (order !== undefined)
    facts.push({ term: "Observed order", value: order?.toFixed(4) ?? MISSING, meaning: explainOrder(order) });
  if (gaussNewtonRate !== undefined) {
    const value = formatNumber(gaussNewtonRate, 3);
    facts.push({ term: "Gauss–Newton rate", value, meaning: explainRate(gaussNewtonRate) });
  }
  if (convergenceRadius !== undefined) {
    const claim =
      "the two-step secant method converges from every start within this distance of the solution";
    facts.push(radiusFact("Convergence radius", convergenceRadius, claim));
  }
  if (uniquenessRadius !== undefined)
    facts.push(
      radiusFact("Uniqueness radius", uniquenessRadius, "there is no other solution within this distance"),
    );
  return facts.length > 0 ? [heading("Analysis"), { kind: "facts", facts }] : [];
}

function explainOrder(order: Figure): string {
  if (order === null)
    return "The last steps above round-off error are too few or too irregular to show an order. Use digits = 200 to get more steps.";
  if (order < 0.8) return "The last steps decreased irregularly, so the order cannot be estimated reliably.";
  if (order < 1.2)
    return "Convergence is linear: each of the last steps added about the same number of correct digits.";
  return `Each of the last steps multiplied the number of correct digits by about ${formatNumber(order, 2)}.`;
}

function explainRate(rate: Figure): string {
  if (rate === null) return "The rate is defined only at a minimum where the Jacobian has full rank.";
  if (rate >= 1)
    return "The rate is ≥ 1, so this minimum repels full Gauss–Newton steps: they cannot converge to it, even from a close start. Use lm or newton.";
  if (rate < 1e-6) return "The rate is almost zero, so Gauss–Newton converges superlinearly here.";
  return `Near this minimum, at most about ${formatNumber(100 * rate, 2)}% of the error remains after each full Gauss–Newton step.`;
}

function radiusFact(term: string, radius: Figure, claim: string): Fact {
  if (radius === null) {
    const meaning =
      "No radius meets the theorem's condition. The condition is sufficient but not necessary, so no conclusion can be drawn.";
    return { term, value: MISSING, meaning };
  }
  return { term, value: `≈ ${formatNumber(radius, 2)}`, meaning: `By the theorem, ${claim}. ${ESTIMATE}` };
}
