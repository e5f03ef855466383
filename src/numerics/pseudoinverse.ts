import { solveFactored } from "./cholesky";
import { eliminateColumn, reflect } from "./householder";
import { Matrix } from "./matrix";
import { PivotedQr } from "./pivoted-qr";
import { withBlas } from "./blas";
import { type Svd, svd } from "./svd";
import { solveUpper } from "./triangular";
import { indices } from "./vector";

/** (AᵀA + shift·I)⁺ and what follows from it, through the QR of [A; √shift·I], or the SVD where rank is lacking. */
export class Pseudoinverse {
  private readonly factored: Matrix;
  private readonly taus: number[];
  private readonly upper: Matrix;
  private readonly deficient?: Svd & { readonly rank: number };

  constructor(matrix: Matrix, shift = 0) {
    const { rows, columns } = matrix;
    this.factored = new Matrix(shift > 0 ? rows + columns : Math.max(rows, columns), columns);
    for (let j = 0; j < columns; j++) {
      this.factored.column(j).set(matrix.column(j));
      if (shift > 0) this.factored.set(rows + j, j, Math.sqrt(shift));
    }
    this.taus = withBlas(this.factored, (blas) =>
      indices(columns).map((k) => eliminateColumn(blas, this.factored, k)),
    );
    const entry = (i: number, j: number): number => (i <= j && j < columns ? this.factored.get(i, j) : 0);
    this.upper = Matrix.from(columns, columns, entry);
    const { rank } = new PivotedQr(Matrix.from(columns + 1, columns + 1, entry), indices(columns));
    if (rank < columns) this.deficient = { ...svd(this.upper), rank };
  }

  /** (AᵀA + shift·I)⁺Aᵀb, which is A⁺b without a shift. */
  solve(b: Float64Array): Float64Array {
    const turned = new Float64Array(this.factored.rows);
    turned.set(b);
    this.taus.forEach((tau, k) => reflect(this.factored, k, tau, turned));
    const head = turned.slice(0, this.upper.columns);
    if (!this.deficient) return solveUpper(this.upper, head);
    const { u, values, v, rank } = this.deficient;
    return v.apply(u.applyTransposed(head).map((part, k) => (k < rank ? part / values[k] : 0)));
  }

  /** (AᵀA + shift·I)⁺g */
  solveNormal(g: Float64Array): Float64Array {
    if (!this.deficient) return solveFactored(this.upper, g);
    const { values, v, rank } = this.deficient;
    return v.apply(v.applyTransposed(g).map((part, k) => (k < rank ? part / values[k] ** 2 : 0)));
  }
}
