import type { Kernel } from '../kernel/functions.ts'
import { blockIndex, type BlockPattern } from './symbolic.ts'

export interface Inertia {
  negative: number
  singular: boolean
}

/** The pattern of a Schur complement: the boundary row and column of each block, with row ≥ column. */
export interface SchurPattern {
  rows: Int32Array
  columns: Int32Array
}

/**
 * Sparse symmetric indefinite LDLᵀ in 4×4 blocks, pivoting inside each block. A lane is one of a node's four
 * unknowns, numbered 4 × position + 0…3. Boundary nodes are not eliminated: they receive the Schur complement.
 */
export class BlockLdl {
  readonly pattern: BlockPattern
  /** The lower triangle, addressed by `address`; `factor` overwrites it. */
  readonly values: Float64Array
  /** The right-hand side by lane; `forward` and `backward` turn it into the solution. */
  readonly vector: Float64Array
  /** The boundary's part of `vector`. */
  readonly boundaryVector: Float64Array
  private readonly signs: Float64Array
  private readonly kernel: Kernel

  constructor(pattern: BlockPattern) {
    const { arena } = pattern
    this.pattern = pattern
    this.kernel = arena.kernel
    this.values = arena.reals(16 * pattern.rows.length)
    this.vector = arena.reals(4 * pattern.size)
    this.signs = arena.reals(4 * pattern.size)
    this.boundaryVector = this.vector.subarray(4 * pattern.interior)
  }

  /** The lane of `slot`, which is 4 × node + 0…3. */
  laneOf(slot: number): number {
    return 4 * this.pattern.positionOf[slot >> 2] + (slot & 3)
  }

  /** Where the entry that joins two lanes lies in `values`. */
  address(a: number, b: number): number {
    const row = a > b ? a : b
    const column = a > b ? b : a
    return 16 * blockIndex(this.pattern, row >> 2, column >> 2) + 4 * (column & 3) + (row & 3)
  }

  /** The four lanes of each of `nodes`. */
  lanesOf(nodes: number[]): Int32Array {
    return new Int32Array(4 * nodes.length).map((_, i) => this.laneOf(4 * nodes[i >> 2] + (i & 3)))
  }

  /**
   * Where each of the `schurValues` of another matrix goes, whose boundary nodes are `nodes` here. A block that this
   * order puts above the diagonal is transposed.
   */
  addressesOf({ rows, columns }: SchurPattern, nodes: number[]): Int32Array {
    const addresses = new Int32Array(16 * rows.length)
    for (let k = 0; k < rows.length; k++) {
      const row = this.pattern.positionOf[nodes[rows[k]]]
      const column = this.pattern.positionOf[nodes[columns[k]]]
      const block = 16 * blockIndex(this.pattern, Math.max(row, column), Math.min(row, column))
      for (let e = 0; e < 16; e++) addresses[16 * k + e] = block + (row >= column ? e : 4 * (e & 3) + (e >> 2))
    }
    return addresses
  }

  clear(): void {
    this.kernel.fill(this.values.length, this.values, 0)
  }

  /** The inertia of the eliminated part. */
  factor(): Inertia {
    const { size, interior } = this.pattern
    const negative = this.kernel.ldlFactor(this.pattern.table, this.values, this.signs, size, interior)
    return { negative: Math.max(0, negative), singular: negative < 0 }
  }

  /** Leaves the Schur complement's right-hand side in `boundaryVector`. */
  forward(): void {
    this.kernel.ldlForward(this.pattern.table, this.values, this.signs, this.vector, this.pattern.interior)
  }

  /** Expects the boundary's solution in `boundaryVector`. */
  backward(): void {
    this.kernel.ldlBackward(this.pattern.table, this.values, this.signs, this.vector, this.pattern.interior)
  }

  schurPattern(): SchurPattern {
    const { size, interior, columnStart } = this.pattern
    const first = columnStart[interior]
    const rows = this.pattern.rows.slice(first).map((row) => row - interior)
    const columns = new Int32Array(rows.length)
    for (let j = interior; j < size; j++) columns.fill(j - interior, columnStart[j] - first, columnStart[j + 1] - first)
    return { rows, columns }
  }

  /** A copy of the Schur complement: 16 values, column-major, for each block of `schurPattern`. */
  schurValues(): Float64Array {
    return this.values.slice(16 * this.pattern.columnStart[this.pattern.interior])
  }
}
