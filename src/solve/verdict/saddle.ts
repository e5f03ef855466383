// Looks for a direction of negative curvature, and believes it only if the cost really falls along it.
import { cholesky } from "../../linalg/cholesky";
import { Matrix } from "../../linalg/matrix";
import { PivotedQr } from "../../linalg/pivoted-qr";
import { symmetricEigen } from "../../linalg/svd";
import { addScaled, allFinite, indices, isSameList, maxNorm } from "../../linalg/vector";
import type { Ending } from "../../methods/ending";
import type { Station } from "../../methods/trust-region/station";
import type { Visit } from "../../methods/trust-region/surface";
import type { Terrain } from "../terrain";

/** A sample of the rows clears most large fits at a fraction of the price. */
const SAMPLE_ROWS = 4096;
/** Beyond this the eigenvectors take too long. */
const MOST_PARAMETERS = 400;

function isClearlyConvex({ objective }: Terrain, x: Float64Array, qr: PivotedQr): boolean {
  if (qr.rank < qr.order.length) return false;
  const sample = objective.sample(SAMPLE_ROWS);
  // A sample must show the same with room to spare.
  const room = sample === objective ? 1 : sample.share / objective.share / 3;
  return cholesky(qr.whitenSymmetric(sample.curvature(x)).shifted(room)) !== undefined;
}

/** The direction d of most negative curvature, scaled so that the cost falls by t² along t·d. */
function downwardCurve({ objective }: Terrain, x: Float64Array, qr: PivotedQr): Float64Array | undefined {
  // In this basis JᵀJ is the identity on its range and zero beside it, however ill-conditioned it is.
  const directions = [...indices(qr.rank).map((k) => qr.unitDirection(k)), ...qr.nullDirections()];
  const basis = Matrix.from(qr.size, directions.length, (i, k) => directions[k][i]);
  const hessian = basis.transpose().times(objective.curvature(x).times(basis));
  for (let k = 0; k < qr.rank; k++) hessian.set(k, k, hessian.get(k, k) + 1);
  if (!allFinite(hessian.data)) return undefined;
  const scales = directions.map((_, k) => Math.sqrt(maxNorm(hessian.column(k))) || 1);
  const { values, vectors } = symmetricEigen(
    Matrix.from(hessian.rows, hessian.rows, (i, j) => hessian.get(i, j) / scales[i] / scales[j]),
  );
  const least = values[values.length - 1];
  if (!(least < -1e-12)) return undefined;
  return basis.apply(
    vectors.column(values.length - 1).map((part, k) => part / scales[k] / Math.sqrt(-least)),
  );
}

export function findSaddle(
  terrain: Terrain,
  station: Station,
  slots: readonly number[],
  noise: number,
): Ending | undefined {
  const { objective, box } = terrain;
  const { x, cost } = station;
  if (cost <= 100 * noise || slots.length === 0 || !objective.affordsCurvature()) return undefined;
  const qr = isSameList(slots, station.free) ? station.qr : new PivotedQr(station.triangle, slots);
  const direction =
    isClearlyConvex(terrain, x, qr) || slots.length > MOST_PARAMETERS
      ? undefined
      : downwardCurve(terrain, x, qr);
  if (!direction) return undefined;
  const along = (t: number): Visit => {
    const point = box.clamp(addScaled(x, t, direction));
    return { x: point, cost: objective.cost(point) };
  };
  for (const sign of [1, -1]) {
    let t = sign * Math.sqrt(100 * noise);
    let lower = along(t);
    const fall = cost - lower.cost;
    if (!(fall > 0.2 * t * t && fall < 20 * t * t)) continue;
    for (let next = along((t *= 3)); next.cost < lower.cost; next = along((t *= 3))) lower = next;
    const moves = lower.x.map(
      (value, slot) => Math.abs(value - x[slot]) / (Math.abs(value) + Math.abs(x[slot])) || 0,
    );
    return {
      kind: "saddle",
      slots: slots.filter((slot) => moves[slot] > 0.1 * maxNorm(moves)),
      lower: lower.x,
    };
  }
  return undefined;
}
