// Finds the sums in a formula that hold a polynomial whose coefficients are parameters, however it is written.
import type { Graph } from "./graph";
import { type NodeId, isActive } from "./node";

/** factor·Π variable^power. A variable is any node of the data that is not itself such a product. */
export interface Monomial {
  readonly factor: number;
  readonly powers: ReadonlyMap<NodeId, number>;
}

/** The slots from which a parameter's node reads one: one slot, or a copy for each group. */
export interface Coefficient {
  readonly first: number;
  readonly size: number;
  readonly offset?: NodeId;
}

export interface PolynomialTerm extends Monomial {
  readonly coefficient: Coefficient;
}

/** The node `sum` is the terms plus the other parts. */
export interface PolynomialSum {
  readonly sum: NodeId;
  readonly terms: readonly PolynomialTerm[];
  readonly others: readonly { readonly id: NodeId; readonly sign: number }[];
}

/** Shared subexpressions can make a small graph an endless tree. */
const MOST_TERMS = 256;
const UNIT: Monomial = { factor: 1, powers: new Map() };

function times<Term extends Monomial>(a: Term, b: Monomial, exponent = 1): Term {
  const powers = new Map(a.powers);
  for (const [variable, power] of b.powers)
    powers.set(variable, (powers.get(variable) ?? 0) + exponent * power);
  return { ...a, factor: a.factor * b.factor ** exponent, powers };
}

export function asCoefficient({ nodes }: Graph, id: NodeId): Coefficient | undefined {
  const { op, value, size, args } = nodes[id];
  return op === "parameter" ? { first: value, size, offset: args[0] } : undefined;
}

class PolynomialReader {
  private readonly monomials = new Map<NodeId, Monomial>();
  private readonly terms = new Map<NodeId, readonly PolynomialTerm[]>();

  constructor(private readonly graph: Graph) {}

  /** To be called for each node after its operands. */
  read(id: NodeId): void {
    if (!this.graph.nodes[id].active) this.monomials.set(id, this.monomialOf(id));
    else {
      const terms = this.termsOf(id);
      if (terms && terms.length <= MOST_TERMS) this.terms.set(id, terms);
    }
  }

  /** Takes a sum apart, and adds the sums within it to `inner`. */
  flatten(sum: NodeId, inner: Set<NodeId>): PolynomialSum | undefined {
    const terms: PolynomialTerm[] = [];
    const others: { id: NodeId; sign: number }[] = [];
    const parts = [{ id: sum, sign: 1 }];
    for (const { id, sign } of parts) {
      const { op, args, active } = this.graph.nodes[id];
      const own = this.terms.get(id);
      if (parts.length > 2 * MOST_TERMS) return undefined;
      inner.add(id);
      if (own) terms.push(...own.map((term) => times(term, { ...UNIT, factor: sign })));
      else if (active && (op === "add" || op === "sub"))
        parts.push({ id: args[0], sign }, { id: args[1], sign: op === "add" ? sign : -sign });
      else others.push({ id, sign });
    }
    return terms.length > 1 ? { sum, terms, others } : undefined;
  }

  private monomialOf(id: NodeId): Monomial {
    const { op, args, known } = this.graph.nodes[id];
    if (known !== undefined) return { ...UNIT, factor: known };
    const [a, b] = args.map((arg) => this.monomials.get(arg) as Monomial);
    if (op === "neg") return { ...a, factor: -a.factor };
    if (op === "mul") return times(a, b);
    if (op === "div" && b.powers.size === 0) return times(a, b, -1);
    if (op === "pow" && b.powers.size === 0 && Number.isInteger(b.factor) && b.factor >= 0)
      return b.factor === 0 ? UNIT : times(UNIT, a, b.factor);
    return { factor: 1, powers: new Map([[id, 1]]) };
  }

  private termsOf(id: NodeId): readonly PolynomialTerm[] | undefined {
    const { op, args } = this.graph.nodes[id];
    const coefficient = asCoefficient(this.graph, id);
    if (coefficient) return [{ ...UNIT, coefficient }];
    const [a, b] = args.map((arg) => this.terms.get(arg));
    const [left, right] = args.map((arg) => this.monomials.get(arg));
    const negated = (term: PolynomialTerm): PolynomialTerm => ({ ...term, factor: -term.factor });
    if (op === "neg") return a?.map(negated);
    if (op === "add" || op === "sub") return a && b && [...a, ...(op === "add" ? b : b.map(negated))];
    if (op === "mul" && left) return b?.map((term) => times(term, left));
    if (op === "mul" && right) return a?.map((term) => times(term, right));
    if (op !== "div" || !right) return undefined;
    return right.powers.size === 0 ? a?.map((term) => times(term, right, -1)) : undefined;
  }
}

/** Outer sums first. */
export function polynomialSums(graph: Graph, roots: readonly NodeId[]): PolynomialSum[] {
  const reader = new PolynomialReader(graph);
  for (const id of graph.reachable(roots)) reader.read(id);
  const inner = new Set<NodeId>();
  return graph
    .reachable(roots, isActive)
    .reverse()
    .flatMap((id) => {
      const { op, active, loops } = graph.nodes[id];
      const isSum = active && loops.length === 0 && (op === "add" || op === "sub");
      return (isSum && !inner.has(id) && reader.flatten(id, inner)) || [];
    });
}
