/** A sparse matrix as a list of entries. Entries at the same place add up. */
export interface Triplets {
  rows: Int32Array
  columns: Int32Array
  values: Float64Array
}

/** target[to[k]] += scale · values[k] · source[from[k]] */
function accumulate(
  target: Float64Array,
  to: Int32Array,
  values: Float64Array,
  source: Float64Array,
  from: Int32Array,
  scale: number,
): void {
  for (let k = 0; k < values.length; k++) target[to[k]] += scale * values[k] * source[from[k]]
}

/** target += scale · M x */
export function addProduct(target: Float64Array, matrix: Triplets, x: Float64Array, scale = 1): void {
  accumulate(target, matrix.rows, matrix.values, x, matrix.columns, scale)
}

/** target += scale · Mᵀ x */
export function addTransposedProduct(target: Float64Array, matrix: Triplets, x: Float64Array, scale = 1): void {
  accumulate(target, matrix.columns, matrix.values, x, matrix.rows, scale)
}

/** target[addresses[k]] += values[k] */
export function scatterAdd(target: Float64Array, addresses: Int32Array, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) target[addresses[k]] += values[k]
}

/** target = base + scale · step */
export function addScaled(target: Float64Array, base: Float64Array, scale: number, step: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = base[i] + scale * step[i]
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(vector: Float64Array): number {
  let largest = 0
  let sum = 0
  for (let i = 0; i < vector.length; i++) {
    const size = Math.abs(vector[i])
    if (size > largest) largest = size
    sum += size
  }
  return Number.isNaN(sum) ? NaN : largest
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

/** Collects entries while a problem is being built. */
export class TripletList {
  private rows = new Int32Array(64)
  private columns = new Int32Array(64)
  private values = new Float64Array(64)
  length = 0

  /** Returns the entry's index. */
  add(row: number, column: number, value = 0): number {
    if (this.length === this.rows.length) this.grow()
    this.rows[this.length] = row
    this.columns[this.length] = column
    this.values[this.length] = value
    return this.length++
  }

  finish(): Triplets {
    const { rows, columns, values, length } = this
    return { rows: rows.subarray(0, length), columns: columns.subarray(0, length), values: values.subarray(0, length) }
  }

  private grow(): void {
    const { rows, columns, values, length } = this
    ;(this.rows = new Int32Array(4 * length)).set(rows)
    ;(this.columns = new Int32Array(4 * length)).set(columns)
    ;(this.values = new Float64Array(4 * length)).set(values)
  }
}
