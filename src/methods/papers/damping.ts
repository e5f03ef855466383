// The step length ε in x ← x − ε·d.
import type { SolveOptions } from "../../language/run-plan";
import { goldenSection } from "../../numerics/golden-section";
import { type Step, type System, isLess } from "./system";

const GOLDEN_TOLERANCE = 1e-8;
const CLEAR_OF_NOISE = 1000;
const MAX_HALVINGS = 60;

export class Damper<S, V, M> {
  private relaxation = 1;
  private lastProjection?: S;

  constructor(
    private readonly system: System<S, V, M>,
    private readonly damping: NonNullable<SolveOptions["damping"]> = "none",
  ) {}

  /** `projected` gives PF, the part of F that a step can remove; only `adaptive` asks for it. */
  step(x: V, direction: V, projected: () => V): Step<V> {
    const { algebra } = this.system;
    const along = (length: number): V => algebra.addScaled(x, algebra.scalars.from(-length), direction);
    if (this.damping === "none") return { x: along(1) };
    const length =
      this.damping === "golden"
        ? this.golden(x, along)
        : this.damping === "adaptive"
          ? this.adaptive(x, along, projected())
          : this.damping;
    return { x: along(length), details: { "step length": length } };
  }

  private golden(x: V, along: (length: number) => V): number {
    const { scalars } = this.system.algebra;
    const objective = (length: number): S => this.system.objective(along(length));
    const best = goldenSection(objective, (a, b) => isLess(scalars, a, b), [0, 1], GOLDEN_TOLERANCE);
    const ceiling = this.withNoise(best.value, x);
    return isLess(scalars, ceiling, objective(1)) ? this.sharpened(objective, best, ceiling) : 1;
  }

  /** Comparing values finds a flat minimum to only half the digits. A parabola through points clear of the noise finds the rest. */
  private sharpened(
    objective: (length: number) => S,
    { t, value }: { t: number; value: S },
    ceiling: S,
  ): number {
    const { scalars } = this.system.algebra;
    const noise = scalars.apply("sub", ceiling, value);
    const riseAt = (length: number): number =>
      scalars.toNumber(scalars.apply("div", scalars.apply("sub", objective(length), value), noise));
    for (let h = 10 * GOLDEN_TOLERANCE; h < Math.min(t, 1 - t, 0.1); h *= 10) {
      const [below, above] = [riseAt(t - h), riseAt(t + h)];
      if (Math.min(below, above) > CLEAR_OF_NOISE)
        return t + (h * (below - above)) / (2 * (below + above)) || t;
    }
    return t;
  }

  /** The relaxation of Vaarmann and Lomp 1982. */
  private adaptive(x: V, along: (length: number) => V, projected: V): number {
    const { scalars } = this.system.algebra;
    const projection = this.system.algebra.norm(projected);
    if (this.lastProjection !== undefined) {
      const ratio = scalars.toNumber(scalars.apply("div", projection, this.lastProjection));
      this.relaxation = Math.min(1, this.relaxation / Math.sqrt(ratio)) || 1;
    }
    this.lastProjection = projection;
    const ceiling = this.withNoise(this.system.objective(x), x);
    for (
      let k = 0;
      k < MAX_HALVINGS && !isLess(scalars, this.system.objective(along(this.relaxation)), ceiling);
      k++
    ) {
      this.relaxation /= 2;
    }
    return this.relaxation;
  }

  /** The most that an objective can be and still be no worse. Without this margin, round-off would choose the last steps. */
  private withNoise(objective: S, x: V): S {
    const { scalars, epsilon } = this.system.algebra;
    const length = scalars.apply("add", scalars.apply("sqrt", objective), this.system.roundoff(x));
    const widened = scalars.apply("add", scalars.from(1), scalars.apply("mul", scalars.from(8), epsilon));
    return scalars.apply("mul", scalars.apply("mul", length, length), widened);
  }
}
