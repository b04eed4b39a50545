import type { Kernel } from '../kernel/functions.ts'
import { blockIndex, type BlockPattern } from './symbolic.ts'

/** How many right-hand sides one pass solves. */
export const LANES = 4

/** Where a node's first entry lies in `BlockLu.vector`; its second is `LANES` further on. */
export const slotOf = (position: number, lane: number): number => 2 * LANES * position + lane

/** Sparse LU in 2×2 blocks, for a matrix whose pattern is symmetric. Nodes are named by their position. */
export class BlockLu {
  readonly pattern: BlockPattern
  /** Blocks, column-major, addressed by `address`; `factor` overwrites them. */
  readonly values: Float64Array
  /** The right-hand sides, addressed by `slotOf`; `solve` turns them into the solutions. */
  readonly vector: Float64Array
  /** One right-hand side for `solveTransposed`, two entries a node. */
  readonly adjoint: Float64Array
  readonly kernel: Kernel
  readonly table: Int32Array

  constructor(pattern: BlockPattern) {
    const { arena } = pattern
    this.pattern = pattern
    this.kernel = arena.kernel
    this.table = pattern.table
    this.values = arena.reals(8 * pattern.rows.length)
    this.vector = arena.reals(2 * LANES * pattern.size)
    this.adjoint = arena.reals(2 * pattern.size)
  }

  address(row: number, column: number): number {
    const { pattern } = this
    return (
      4 * (row >= column ? blockIndex(pattern, row, column) : blockIndex(pattern, column, row) + pattern.rows.length)
    )
  }

  factor(): { singular: boolean } {
    return { singular: this.kernel.luFactor(this.table, this.values, this.pattern.size) >= 0 }
  }

  /** `between` runs after L⁻¹ and before U⁻¹, where a `LowRankUpdate` does its work. */
  solve(between?: () => void): void {
    this.kernel.luForward(this.table, this.values, this.vector, this.pattern.size)
    between?.()
    this.kernel.luBackward(this.table, this.values, this.vector, this.pattern.size)
  }

  solveTransposed(): void {
    this.kernel.luSolveTransposed(this.table, this.values, this.adjoint, this.pattern.size)
  }
}
