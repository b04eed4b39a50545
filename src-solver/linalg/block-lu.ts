import { Arena } from '../kernel/arena.ts'
import type { Kernel } from '../kernel/functions.ts'
import { blockIndex, placePattern, type BlockPattern } from './symbolic.ts'

/** Sparse LU in 2×2 blocks, for a matrix whose pattern is symmetric. Nodes are named by their position. */
export class BlockLu {
  readonly pattern: BlockPattern
  /** Blocks, column-major, addressed by `address`; `factor` overwrites them. */
  readonly values: Float64Array
  /** The right-hand side, two entries a node; `solve` turns it into the solution. */
  readonly vector: Float64Array
  private readonly kernel: Kernel
  private readonly table: Int32Array

  constructor(pattern: BlockPattern, arena = new Arena()) {
    this.pattern = pattern
    this.kernel = arena.kernel
    this.table = placePattern(arena, pattern)
    this.values = arena.reals(8 * pattern.rows.length)
    this.vector = arena.reals(2 * pattern.size)
  }

  address(row: number, column: number): number {
    return row >= column ? 8 * blockIndex(this.pattern, row, column) : 8 * blockIndex(this.pattern, column, row) + 4
  }

  factor(): { singular: boolean } {
    return { singular: this.kernel.luFactor(this.table, this.values, this.pattern.size) >= 0 }
  }

  solve(): void {
    this.kernel.luSolve(this.table, this.values, this.vector, this.pattern.size)
  }
}
