import type { Kernel } from '../kernel/functions.ts'
import type { BlockLdl, Inertia } from '../linalg/block-ldl.ts'
import { addProduct, addProducts, addTransposedProduct } from '../linalg/sparse.ts'
import { assemblyOf } from './kkt-assembly.ts'
import { layOutKkt, type KktLayout, type Placed } from './kkt-layout.ts'
import type { Nlp } from './problem.ts'
import { SummedRows } from './summed-rows.ts'

/** One value for each variable, and one for each row. */
export interface KktVector {
  x: Float64Array
  y: Float64Array
}

export function kktVector(nlp: Nlp): KktVector {
  return { x: nlp.arena.reals(nlp.variableSlot.length), y: nlp.arena.reals(nlp.rowSlot.length) }
}

/**
 * No row's diagonal is nearer zero than this × its scale². Eliminating the row adds at most the inverse to the
 * matrix, which leaves the other entries two digits or more: enough for refinement to recover the rest.
 */
const ROW_REGULARISATION = 1e-14
/** Its limits, for lines of next to no impedance. A kept row is rarely divided by, and needs far less. */
const MOST_ROW_REGULARISATION = { kept: 1e-10, condensed: 1e-5 } as const
/** A leaf with no curvature and no bound nearby would otherwise be divided by zero. */
const LEAST_LEAF_DIAGONAL = 1e-11

/**
 * The Newton system, with H the Hessian off the diagonal and Σ the whole diagonal:
 *
 *     ⎡ H + Σ   Jᵀ ⎤ ⎡ dx ⎤   ⎡ rx ⎤
 *     ⎣ J       −δ ⎦ ⎣ dy ⎦ = ⎣ ry ⎦
 *
 * Eliminating the leaves (l) and then the condensed rows (c) leaves the core variables and kept rows (k):
 *
 *     ⎡ H + Σ + Jcᵀ Dc⁻¹ Jc   Jkᵀ ⎤
 *     ⎣ Jk                    −Dk ⎦      D = δ + Jl Σl⁻¹ Jlᵀ
 */
export class KktSystem {
  readonly ldl: BlockLdl
  readonly variables: Placed
  readonly summed: SummedRows
  readonly keptRowCount: number
  /** Σ; the caller sets it before `factor`. */
  readonly diagonal: Float64Array
  private readonly nlp: Nlp
  private readonly kernel: Kernel
  private readonly layout: KktLayout
  private readonly rowFloor: Float64Array
  /** 1 / Σ, which matters for the leaves, and 1 / D, which matters for the condensed rows. */
  private readonly inverse: KktVector
  private readonly reducedRows: Float64Array
  private readonly rowWork: Float64Array
  private readonly assembly: (() => void)[]
  private rowSoftness = 0

  constructor(nlp: Nlp) {
    const { arena, rowScale, rowSlot } = nlp
    this.nlp = nlp
    this.kernel = arena.kernel
    this.layout = layOutKkt(nlp)
    this.ldl = this.layout.ldl
    this.variables = this.layout.variables
    this.summed = new SummedRows(nlp, this.layout)
    this.keptRowCount = this.layout.rows.index.length - this.summed.copies.length
    this.diagonal = arena.reals(nlp.variableSlot.length)
    this.rowFloor = arena.reals(rowSlot.length)
    this.reducedRows = arena.reals(rowSlot.length)
    this.inverse = kktVector(nlp)
    this.rowWork = arena.reals(rowSlot.length)
    this.assembly = assemblyOf(nlp, this.layout, {
      variables: this.diagonal,
      rows: this.rowWork,
      inverseRows: this.inverse.y,
    })
    const { kept, condensed } = MOST_ROW_REGULARISATION
    this.kernel.rowFloors(rowSlot.length, this.rowFloor, rowScale, rowSlot, ROW_REGULARISATION, kept, condensed)
  }

  /** `rowSoftness` is δ. A summed row has it from its owner alone. */
  factor(rowSoftness: number): Inertia {
    const { kernel, nlp, layout, inverse, diagonal } = this
    const { condensed, leaf } = nlp.jacobian
    const { values } = this.ldl
    const rowDiagonal = this.rowWork
    this.rowSoftness = rowSoftness
    kernel.invert(diagonal.length, inverse.x, diagonal, LEAST_LEAF_DIAGONAL)
    kernel.fill(rowDiagonal.length, rowDiagonal, rowSoftness)
    for (const row of this.summed.copies) rowDiagonal[row] = 0
    kernel.addScaled(rowDiagonal.length, rowDiagonal, rowDiagonal, 1, this.rowFloor)
    kernel.eliminateLeaves(leaf.rows.length, rowDiagonal, leaf.rows, leaf.values, inverse.x, leaf.columns)
    kernel.invert(rowDiagonal.length, inverse.y, rowDiagonal, 0)

    for (const call of this.assembly) call()
    kernel.fillAt(layout.idleDiagonals.length, values, layout.idleDiagonals, 1)
    kernel.addPairs(
      condensed.rows.length,
      values,
      layout.condensedPairAddress,
      condensed.rows,
      condensed.values,
      1,
      inverse.y,
      0,
    )
    kernel.addPairs(leaf.rows.length, values, layout.leafPairAddress, leaf.columns, leaf.values, -1, inverse.x, 1)
    return this.ldl.factor()
  }

  /** The first half of a solve. It leaves the boundary's right-hand side in `ldl.boundaryVector`. */
  forward(rhs: KktVector): void {
    const { kernel, inverse, reducedRows, rowWork, ldl } = this
    const { leaf } = this.nlp.jacobian
    const { variables, rows, condensedByLane } = this.layout
    kernel.setScaled(rhs.y.length, reducedRows, 1, rhs.y)
    kernel.reduceRows(leaf.rows.length, reducedRows, leaf.rows, leaf.values, rhs.x, inverse.x, leaf.columns)
    kernel.multiply(rhs.y.length, rowWork, 1, reducedRows, inverse.y)
    kernel.fill(ldl.vector.length, ldl.vector, 0)
    kernel.move(variables.index.length, ldl.vector, variables.lane, rhs.x, variables.index)
    kernel.move(rows.index.length, ldl.vector, rows.lane, reducedRows, rows.index)
    addTransposedProduct(kernel, ldl.vector, condensedByLane, rowWork)
    ldl.forward()
  }

  /** The second half, once `ldl.boundaryVector` holds the boundary's solution. */
  backward(rhs: KktVector, solution: KktVector): void {
    const { kernel, inverse, reducedRows, ldl } = this
    const { variables, rows, condensedByLane } = this.layout
    ldl.backward()
    addProduct(kernel, reducedRows, condensedByLane, ldl.vector, -1)
    kernel.multiply(rhs.y.length, solution.y, -1, reducedRows, inverse.y)
    kernel.move(rows.index.length, solution.y, rows.index, ldl.vector, rows.lane)
    kernel.setScaled(rhs.x.length, solution.x, 1, rhs.x)
    addTransposedProduct(kernel, solution.x, this.nlp.jacobian.leaf, solution.y, -1)
    kernel.multiply(rhs.x.length, solution.x, 1, solution.x, inverse.x)
    kernel.move(variables.index.length, solution.x, variables.index, ldl.vector, variables.lane)
  }

  /** What `solution` leaves of `rhs` in the true system, with nothing eliminated or regularised. */
  residual(rhs: KktVector, { x, y }: KktVector, into: KktVector): void {
    const { kernel } = this
    const { hessian, jacobian } = this.nlp
    kernel.subtractMultiplied(x.length, into.x, rhs.x, this.diagonal, x)
    kernel.addScaled(y.length, into.y, rhs.y, this.rowSoftness, y)
    for (const row of this.summed.copies) into.y[row] = rhs.y[row]
    addProducts(kernel, hessian, -1, x, into.x, x, into.x)
    for (const part of [jacobian.kept, jacobian.condensed, jacobian.leaf])
      addProducts(kernel, part, -1, x, into.y, y, into.x)
  }
}
