import type { Kernel } from '../kernel/functions.ts'

/** A list of entries in an arena. Entries at the same place add up. */
export interface Triplets {
  rows: Int32Array
  columns: Int32Array
  values: Float64Array
}

/** Four values, by rows, for each of `rows` and the next, and for its column and the next. */
export type Blocks = Triplets

/** Four values for each of `rows`: for its column and the next, then for its far column and the next. */
export interface Strips extends Triplets {
  farColumns: Int32Array
}

/** A sparse matrix. Most of a large one lies in blocks and strips, which take a third of the time of single entries. */
export interface Matrix extends Triplets {
  blocks?: Blocks
  strips?: Strips
}

type Vector = Float64Array | 0

/** ofX += scale · M x and ofY += scale · Mᵀ y. Where either is not wanted, its two vectors are 0. */
export function addProducts(
  kernel: Kernel,
  matrix: Matrix,
  scale: number,
  x: Vector,
  ofX: Vector,
  y: Vector,
  ofY: Vector,
): void {
  const { rows, columns, values, blocks, strips } = matrix
  if (rows.length && x && ofX) kernel.accumulate(rows.length, ofX, rows, scale, values, x, columns)
  if (rows.length && y && ofY) kernel.accumulate(rows.length, ofY, columns, scale, values, y, rows)
  if (blocks)
    kernel.multiplyBlocks(blocks.rows.length, blocks.rows, blocks.columns, blocks.values, scale, x, ofX, y, ofY)
  if (strips) {
    const { rows, columns, farColumns, values } = strips
    kernel.multiplyStrips(rows.length, rows, columns, farColumns, values, scale, x, ofX, y, ofY)
  }
}

/** target += scale · M x */
export function addProduct(kernel: Kernel, target: Float64Array, matrix: Matrix, x: Float64Array, scale = 1): void {
  addProducts(kernel, matrix, scale, x, target, 0, 0)
}

/** target += scale · Mᵀ y */
export function addTransposedProduct(
  kernel: Kernel,
  target: Float64Array,
  matrix: Matrix,
  y: Float64Array,
  scale = 1,
): void {
  addProducts(kernel, matrix, scale, 0, 0, y, target)
}
