// The loops of the interior-point method that are not plain vector work. See nlp/kkt.ts and nlp/evaluate.ts.
import { plus, total } from './arithmetic'
import { Integers, Reals } from './arrays'

/** Σ (linear + quadratic · x) · x */
export function separableCost(count: i32, x: Reals, linear: Reals, quadratic: Reals): f64 {
  let sums = f64x2.splat(0)
  for (let i = 0; i + 1 < count; i += 2)
    sums = plus(sums, plus(linear.pair(i), quadratic.pair(i), x.pair(i)), x.pair(i))
  const last = count - 1
  return total(sums) + (count & 1 ? (linear[last] + quadratic[last] * x[last]) * x[last] : 0)
}

/** Sets the first and second derivatives of `weight` × that cost. */
export function differentiateSeparable(
  count: i32,
  x: Reals,
  linear: Reals,
  quadratic: Reals,
  weight: f64,
  gradient: Reals,
  curvature: Reals,
): void {
  for (let i = 0; i < count; i++) {
    const second = 2 * weight * quadratic[i]
    curvature[i] = second
    gradient[i] = second * x[i] + weight * linear[i]
  }
}

/** Takes a · r / Σ of each leaf entry off its row's right-hand side. */
export function reduceRows(
  count: i32,
  target: Reals,
  rows: Integers,
  values: Reals,
  rhs: Reals,
  inverse: Reals,
  leaves: Integers,
): void {
  for (let k = 0; k < count; k++) target[rows[k]] -= values[k] * (rhs[leaves[k]] * inverse[leaves[k]])
}

/** Adds a² / Σ of each leaf entry to its row's diagonal. */
export function eliminateLeaves(
  count: i32,
  diagonal: Reals,
  rows: Integers,
  values: Reals,
  inverse: Reals,
  leaves: Integers,
): void {
  for (let k = 0; k < count; k++) diagonal[rows[k]] += values[k] * values[k] * inverse[leaves[k]]
}

/**
 * Entries with the same owner (an eliminated row or leaf) are adjacent. Adds sign · weight of the owner · the product
 * of each pair of them at the next of `addresses`. With `gap` 0 an entry pairs with itself too.
 */
export function addPairs(
  count: i32,
  target: Reals,
  addresses: Integers,
  owners: Integers,
  values: Reals,
  sign: f64,
  weights: Reals,
  gap: i32,
): void {
  for (let k = 0, run = 0, next = 0; k < count; k++) {
    if (owners[k] !== owners[run]) run = k
    const scaled = sign * weights[owners[k]] * values[k]
    for (let other = run; other <= k - gap; other++, next++) target[addresses[next]] += scaled * values[other]
  }
}

/** Where the guides give a variable no curvature, makes its diagonal `value`. */
export function pinFlat(count: i32, diagonal: Reals, curvature: Reals, value: f64): void {
  for (let i = 0; i < count; i++) if (curvature[i] === 0) diagonal[i] = value
}

/** Gives each slack its row's value, at least `margin` (a share of the range, where that is under 1) inside its bounds. */
export function startSlacks(
  count: i32,
  x: Reals,
  slacks: Integers,
  values: Reals,
  rows: Integers,
  lower: Reals,
  upper: Reals,
  margin: f64,
): void {
  for (let k = 0; k < count; k++) {
    const i = slacks[k]
    const inset = margin * min(1, upper[i] - lower[i])
    x[i] = min(max(x[i] + values[rows[k]], lower[i] + inset), upper[i] - inset)
  }
}

/** floor = min(share · scale², the limit for a kept or for a condensed row) */
export function rowFloors(
  count: i32,
  floor: Reals,
  scale: Reals,
  slots: Integers,
  share: f64,
  kept: f64,
  condensed: f64,
): void {
  for (let i = 0; i < count; i++) floor[i] = min(share * scale[i] * scale[i], slots[i] < 0 ? condensed : kept)
}
