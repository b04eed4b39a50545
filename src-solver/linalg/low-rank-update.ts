import type { BlockLu } from './block-lu.ts'
import type { BlockPattern } from './symbolic.ts'

/** With more nodes than this, a new factorisation is as cheap. */
export const MAX_UPDATED_NODES = 16

/** The number of nodes on the longest path to a root of the elimination tree. */
function treeHeight({ size, columnStart, rows }: BlockPattern): number {
  const depth = new Int32Array(size).fill(1)
  let height = 1
  for (let j = size - 1; j >= 0; j--) {
    if (columnStart[j] + 1 < columnStart[j + 1]) depth[j] += depth[rows[columnStart[j] + 1]]
    height = Math.max(height, depth[j])
  }
  return height
}

/**
 * Lets one lane solve with A + E D Eᵀ by the factors of A, where E picks a few nodes. By Woodbury's identity the
 * solution is A⁻¹ (r − E C Eᵀ A⁻¹ r), with C = (I + D Eᵀ A⁻¹ E)⁻¹ D. Applied between L⁻¹ and U⁻¹, that touches only
 * the nodes' paths in the elimination tree (Alsac, Stott and Tinney's mid-compensation).
 */
export class LowRankUpdate {
  /** D in rows, with two rows and columns for each position; `set` turns it into C. */
  readonly change: Float64Array
  private readonly lu: BlockLu
  private readonly lane: number
  private readonly positions: Int32Array
  /** The kernel's record. */
  private readonly update: Int32Array
  private count = 0

  constructor(lu: BlockLu, lane: number) {
    const { arena, table, size } = lu.pattern
    const height = treeHeight(lu.pattern)
    const most = MAX_UPDATED_NODES
    this.lu = lu
    this.lane = lane
    this.change = arena.reals(4 * most ** 2)
    this.positions = arena.integers(most)
    const paths = [this.positions, arena.integers(most), arena.integers(most * height), arena.reals(8 * most * height)]
    const fields = [
      table,
      lu.values,
      size,
      ...paths,
      height,
      this.change,
      arena.reals(4 * most ** 2),
      arena.reals(8 * size),
    ]
    this.update = arena.copyIntegers(fields.map((field) => (typeof field === 'number' ? field : field.byteOffset)))
  }

  clear(): void {
    this.count = 0
  }

  set(positions: number[]): { singular: boolean } {
    positions.forEach((position, s) => (this.positions[s] = position))
    const singular = !this.lu.kernel.setUpdate(this.update, positions.length)
    this.count = singular ? 0 : positions.length
    return { singular }
  }

  /** To be called between the two halves of a solve. */
  apply(): void {
    if (this.count) this.lu.kernel.applyUpdate(this.update, this.count, this.lu.vector, this.lane)
  }
}
