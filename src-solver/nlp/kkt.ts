import type { BlockLdl, Inertia } from '../linalg/block-ldl.ts'
import { addProduct, addScaled, addTransposedProduct, scatterAdd, type Triplets } from '../linalg/sparse.ts'
import { addJacobianProduct, addJacobianTransposed } from './evaluate.ts'
import { layOutKkt, type EntryPairs, type KktLayout, type Placed } from './kkt-layout.ts'
import { NO_SLOT, type Nlp } from './problem.ts'

/** One value for each variable, and one for each row. */
export interface KktVector {
  x: Float64Array
  y: Float64Array
}

export function kktVector(nlp: Nlp): KktVector {
  return { x: new Float64Array(nlp.variableSlot.length), y: new Float64Array(nlp.rowSlot.length) }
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

function addPairs(
  target: Float64Array,
  pairs: EntryPairs,
  values: Float64Array,
  weights: Float64Array,
  sign: number,
): void {
  const { first, second, through, address } = pairs
  for (let k = 0; k < address.length; k++) {
    target[address[k]] += sign * values[first[k]] * values[second[k]] * weights[through[k]]
  }
}

function addDiagonals(target: Float64Array, { index, diagonal }: Placed, values: Float64Array, sign: number): void {
  for (let k = 0; k < index.length; k++) target[diagonal[k]] += sign * values[index[k]]
}

/** target[to[k]] = source[from[k]] */
function move(target: Float64Array, to: Int32Array, source: Float64Array, from: Int32Array): void {
  for (let k = 0; k < to.length; k++) target[to[k]] = source[from[k]]
}

function multiply(target: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = a[i] * b[i]
}

/** target = base − a · b */
function subtractProducts(target: Float64Array, base: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = base[i] - a[i] * b[i]
}

/** Puts 1 / Σ of each leaf in `inverse`, and adds a² / Σ to the diagonal of its rows. */
function eliminateLeaves(
  leaf: Triplets,
  diagonal: Float64Array,
  inverse: Float64Array,
  rowDiagonal: Float64Array,
): void {
  const { rows, columns, values } = leaf
  for (let k = 0; k < values.length; k++) {
    const weight = (inverse[columns[k]] = 1 / (diagonal[columns[k]] + LEAST_LEAF_DIAGONAL))
    rowDiagonal[rows[k]] += values[k] * values[k] * weight
  }
}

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
  readonly keptRowCount: number
  /** Σ; the caller sets it before `factor`. */
  readonly diagonal: Float64Array
  private readonly nlp: Nlp
  private readonly layout: KktLayout
  private readonly rowFloor: Float64Array
  private readonly rowDiagonal: Float64Array
  /** 1 / Σ for leaves and 1 / D for rows. */
  private readonly inverse: KktVector
  private readonly reducedRows: Float64Array
  private readonly work: KktVector
  private rowSoftness = 0

  constructor(nlp: Nlp) {
    this.nlp = nlp
    this.layout = layOutKkt(nlp)
    this.ldl = this.layout.ldl
    this.variables = this.layout.variables
    this.keptRowCount = this.layout.rows.index.length
    this.diagonal = new Float64Array(nlp.variableSlot.length)
    this.rowDiagonal = new Float64Array(nlp.rowSlot.length)
    this.rowFloor = nlp.rowScale.map((scale, i) =>
      Math.min(
        ROW_REGULARISATION * scale * scale,
        MOST_ROW_REGULARISATION[nlp.rowSlot[i] === NO_SLOT ? 'condensed' : 'kept'],
      ),
    )
    this.reducedRows = new Float64Array(nlp.rowSlot.length)
    this.inverse = kktVector(nlp)
    this.work = kktVector(nlp)
  }

  /** `rowSoftness` is δ. */
  factor(rowSoftness: number): Inertia {
    const { nlp, layout, inverse, rowDiagonal } = this
    const { kept, condensed, leaf } = nlp.jacobian
    const { values } = this.ldl
    this.rowSoftness = rowSoftness
    addScaled(rowDiagonal, this.rowFloor, rowSoftness, rowDiagonal.fill(1))
    eliminateLeaves(leaf, this.diagonal, inverse.x, rowDiagonal)
    this.invertRows()

    values.fill(0)
    for (const address of layout.idleDiagonals) values[address] = 1
    scatterAdd(values, layout.hessianAddress, nlp.hessian.values)
    scatterAdd(values, layout.keptAddress, kept.values)
    addDiagonals(values, layout.variables, this.diagonal, 1)
    addDiagonals(values, layout.rows, rowDiagonal, -1)
    addPairs(values, layout.condensedPairs, condensed.values, inverse.y, 1)
    addPairs(values, layout.leafPairs, leaf.values, inverse.x, -1)
    return this.ldl.factor()
  }

  /** The first half of a solve. It leaves the boundary's right-hand side in `ldl.boundaryVector`. */
  forward(rhs: KktVector): void {
    const { layout, inverse, reducedRows, work, ldl } = this
    const { condensed, leaf } = this.nlp.jacobian
    multiply(work.x, rhs.x, inverse.x)
    reducedRows.set(rhs.y)
    addProduct(reducedRows, leaf, work.x, -1)
    multiply(work.y, reducedRows, inverse.y)
    work.x.set(rhs.x)
    addTransposedProduct(work.x, condensed, work.y)
    ldl.vector.fill(0)
    move(ldl.vector, layout.variables.lane, work.x, layout.variables.index)
    move(ldl.vector, layout.rows.lane, reducedRows, layout.rows.index)
    ldl.forward()
  }

  /** The second half, once `ldl.boundaryVector` holds the boundary's solution. */
  backward(rhs: KktVector, solution: KktVector): void {
    const { layout, inverse, reducedRows, work, ldl } = this
    const { condensed, leaf } = this.nlp.jacobian
    ldl.backward()
    move(work.x, layout.variables.index, ldl.vector, layout.variables.lane)
    addProduct(reducedRows, condensed, work.x, -1)
    subtractProducts(solution.y, work.y.fill(0), reducedRows, inverse.y)
    move(solution.y, layout.rows.index, ldl.vector, layout.rows.lane)
    work.x.set(rhs.x)
    addTransposedProduct(work.x, leaf, solution.y, -1)
    multiply(solution.x, work.x, inverse.x)
    move(solution.x, layout.variables.index, ldl.vector, layout.variables.lane)
  }

  /** What `solution` leaves of `rhs` in the true system, with nothing eliminated or regularised. */
  residual(rhs: KktVector, solution: KktVector, into: KktVector): void {
    const { jacobian, hessian } = this.nlp
    subtractProducts(into.x, rhs.x, this.diagonal, solution.x)
    addProduct(into.x, hessian, solution.x, -1)
    addTransposedProduct(into.x, hessian, solution.x, -1)
    addJacobianTransposed(into.x, jacobian, solution.y, -1)
    subtractProducts(into.y, rhs.y, this.work.y.fill(-this.rowSoftness), solution.y)
    addJacobianProduct(into.y, jacobian, solution.x, -1)
  }

  private invertRows(): void {
    const { rowDiagonal } = this
    const inverse = this.inverse.y
    for (let i = 0; i < inverse.length; i++) inverse[i] = 1 / rowDiagonal[i]
  }
}
