import type { Kernel } from '../kernel/functions.ts'

/** A sparse matrix in an arena, as a list of entries. Entries at the same place add up. */
export interface Triplets {
  rows: Int32Array
  columns: Int32Array
  values: Float64Array
}

/** target += scale · M x */
export function addProduct(kernel: Kernel, target: Float64Array, matrix: Triplets, x: Float64Array, scale = 1): void {
  kernel.accumulate(matrix.values.length, target, matrix.rows, scale, matrix.values, x, matrix.columns)
}

/** target += scale · Mᵀ x */
export function addTransposedProduct(
  kernel: Kernel,
  target: Float64Array,
  matrix: Triplets,
  x: Float64Array,
  scale = 1,
): void {
  kernel.accumulate(matrix.values.length, target, matrix.columns, scale, matrix.values, x, matrix.rows)
}
