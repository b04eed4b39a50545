import { createWorkspace, type Workspace } from './kernel.ts'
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
  private readonly workspace: Workspace

  constructor(pattern: BlockPattern) {
    this.pattern = pattern
    this.workspace = createWorkspace(pattern, [16 * pattern.rows.length, 4 * pattern.size, 4 * pattern.size])
    ;[this.values, this.vector, this.signs] = this.workspace.arrays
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

  /** The inertia of the eliminated part. */
  factor(): Inertia {
    const { kernel, pattern } = this.workspace
    const { size, interior } = this.pattern
    const values = this.values.byteOffset
    const signs = this.signs.byteOffset
    let negative = 0
    for (let j = 0; j < size; j++) {
      const found = kernel.ldlColumn(pattern, values, signs, j, j < interior)
      if (found < 0) return { negative, singular: true }
      negative += found
    }
    return { negative, singular: false }
  }

  /** Leaves the Schur complement's right-hand side in `boundaryVector`. */
  forward(): void {
    const { kernel, pattern } = this.workspace
    kernel.ldlForward(
      pattern,
      this.values.byteOffset,
      this.signs.byteOffset,
      this.vector.byteOffset,
      this.pattern.interior,
    )
  }

  /** Expects the boundary's solution in `boundaryVector`. */
  backward(): void {
    const { kernel, pattern } = this.workspace
    kernel.ldlBackward(
      pattern,
      this.values.byteOffset,
      this.signs.byteOffset,
      this.vector.byteOffset,
      this.pattern.interior,
    )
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
