import type { Arena } from '../kernel/arena.ts'
import type { Graph } from './graph.ts'

/** When a node is eliminated: by least fill, after all of those, or not at all. */
export const TIER = { free: 0, late: 1, boundary: 2 } as const

/** The size of the kernel's record of a node, in integers. */
const NODE_INTEGERS = 6

/** Where the blocks of a factor lie. Rows and columns are positions in the elimination order. */
export interface BlockPattern {
  arena: Arena
  size: number
  /** The columns that are eliminated; the rest hold the Schur complement. */
  interior: number
  positionOf: Int32Array
  /** Each column's blocks, by rising row, the diagonal first. */
  columnStart: Int32Array
  rows: Int32Array
  /**
   * The addresses by which the kernel reads it: of those two arrays; of three that list, for each column j, the eliminated
   * columns k that update it and the index of block (j, k); and of scratch.
   */
  table: Int32Array
}

export interface PatternOptions {
  /** Of each node; by default all are free. */
  tiers?: ArrayLike<number>
  /**
   * `subtrees`: a column follows those that update it, while they are still in the cache, which suits a factorisation.
   * `degree`: columns of one length follow each other and are independent, which suits many solves with small blocks.
   */
  order?: 'subtrees' | 'degree'
}

export function analyse(graph: Graph, { tiers: given, order: wanted = 'subtrees' }: PatternOptions = {}): BlockPattern {
  const { arena, size, start, neighbours } = graph
  const { kernel } = arena
  const tiers = given ? arena.copyIntegers(given) : arena.integers(size)
  const order = arena.integers(size)
  const nodes = arena.integers(NODE_INTEGERS * (2 * size + 1))
  const scratch = arena.integers(4 * size + 2)
  let pool = arena.integers(8 * start[size])
  while (!kernel.orderNodes(size, start, neighbours, tiers, order, nodes, pool, pool.length))
    pool = arena.integers(4 * pool.length)
  if (wanted === 'subtrees') kernel.postorder(size, tiers, order, nodes, pool, scratch)

  const positionOf = arena.integers(size)
  const columnStart = arena.integers(size + 1)
  const interior = kernel.countBlocks(size, start, neighbours, tiers, order, positionOf, columnStart, scratch)
  const blocks = columnStart[size]
  const [rows, ...updates] = [blocks, size + 1, blocks, blocks].map((length) => arena.integers(length))
  const table = arena.copyIntegers([columnStart, rows, ...updates, scratch].map((array) => array.byteOffset))
  kernel.listBlocks(size, interior, start, neighbours, order, positionOf, table, scratch)
  return { arena, size, interior, positionOf, columnStart, rows, table }
}

/** The index of the block at (`row`, `column`), which must be in the pattern, with `row` ≥ `column`. */
export function blockIndex({ columnStart, rows }: BlockPattern, row: number, column: number): number {
  let low = columnStart[column]
  if (row === column) return low
  for (let high = columnStart[column + 1] - 1; low < high;) {
    const middle = (low + high) >> 1
    if (rows[middle] < row) low = middle + 1
    else high = middle
  }
  return low
}
