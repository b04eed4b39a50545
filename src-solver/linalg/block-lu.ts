import { createWorkspace, type Workspace } from './kernel.ts'
import { blockIndex, type BlockPattern } from './symbolic.ts'

/** Sparse LU in 2×2 blocks, for a matrix whose pattern is symmetric. Nodes are named by their position. */
export class BlockLu {
  readonly pattern: BlockPattern
  /** Blocks, column-major, addressed by `address`; `factor` overwrites them. */
  readonly values: Float64Array
  /** The right-hand side, two entries a node; `solve` turns it into the solution. */
  readonly vector: Float64Array
  private readonly workspace: Workspace

  constructor(pattern: BlockPattern) {
    this.pattern = pattern
    this.workspace = createWorkspace(pattern, [8 * pattern.rows.length, 2 * pattern.size])
    ;[this.values, this.vector] = this.workspace.arrays
  }

  address(row: number, column: number): number {
    return row >= column ? 8 * blockIndex(this.pattern, row, column) : 8 * blockIndex(this.pattern, column, row) + 4
  }

  factor(): { singular: boolean } {
    const { kernel, pattern } = this.workspace
    return { singular: kernel.luFactor(pattern, this.values.byteOffset, this.pattern.size) >= 0 }
  }

  solve(): void {
    const { kernel, pattern } = this.workspace
    kernel.luSolve(pattern, this.values.byteOffset, this.vector.byteOffset, this.pattern.size)
  }
}
