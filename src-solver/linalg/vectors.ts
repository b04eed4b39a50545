// For the short vectors of a coordinator, which live outside any arena.

/** target[addresses[k]] += values[k] */
export function scatterAdd(target: Float64Array, addresses: Int32Array, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) target[addresses[k]] += values[k]
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(vector: Float64Array): number {
  let largest = 0
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]))
  return largest
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}
