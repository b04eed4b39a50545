import { minus, plus, total } from './arithmetic'
import { Integers, Reals } from './arrays'

export function fill(count: i32, target: Reals, value: f64): void {
  if (reinterpret<u64>(value) === 0) return memory.fill(target.at(0), 0, (<usize>count) << 3)
  const pair = f64x2.splat(value)
  for (let i = 0; i + 1 < count; i += 2) target.setPair(i, pair)
  if (count & 1) target[count - 1] = value
}

/** target[k] = first + step · k */
export function fillRamp(count: i32, target: Integers, first: i32, step: i32): void {
  for (let k = 0; k < count; k++) target[k] = first + step * k
}

/** target = scale · source */
export function setScaled(count: i32, target: Reals, scale: f64, source: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) target.setPair(i, f64x2.mul(factor, source.pair(i)))
  if (count & 1) target[count - 1] = scale * source[count - 1]
}

/** target = base + scale · step */
export function addScaled(count: i32, target: Reals, base: Reals, scale: f64, step: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) {
    target.setPair(i, plus(base.pair(i), factor, step.pair(i)))
  }
  if (count & 1) target[count - 1] = base[count - 1] + scale * step[count - 1]
}

/** target = scale · a · b */
export function multiply(count: i32, target: Reals, scale: f64, a: Reals, b: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) {
    target.setPair(i, f64x2.mul(f64x2.mul(factor, a.pair(i)), b.pair(i)))
  }
  if (count & 1) target[count - 1] = scale * a[count - 1] * b[count - 1]
}

/** target = 1 / (source + shift) */
export function invert(count: i32, target: Reals, source: Reals, shift: f64): void {
  for (let i = 0; i + 1 < count; i += 2) {
    target.setPair(i, f64x2.div(f64x2.splat(1), f64x2.add(source.pair(i), f64x2.splat(shift))))
  }
  if (count & 1) target[count - 1] = 1 / (source[count - 1] + shift)
}

/** target = base − a · b */
export function subtractMultiplied(count: i32, target: Reals, base: Reals, a: Reals, b: Reals): void {
  for (let i = 0; i + 1 < count; i += 2) target.setPair(i, minus(base.pair(i), a.pair(i), b.pair(i)))
  if (count & 1) target[count - 1] = base[count - 1] - a[count - 1] * b[count - 1]
}

export function dot(count: i32, a: Reals, b: Reals): f64 {
  let sums = f64x2.splat(0)
  for (let i = 0; i + 1 < count; i += 2) sums = plus(sums, a.pair(i), b.pair(i))
  return total(sums) + (count & 1 ? a[count - 1] * b[count - 1] : 0)
}

export function sumOfMagnitudes(count: i32, values: Reals): f64 {
  let sums = f64x2.splat(0)
  for (let i = 0; i + 1 < count; i += 2) sums = f64x2.add(sums, f64x2.abs(values.pair(i)))
  return total(sums) + (count & 1 ? abs(values[count - 1]) : 0)
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(count: i32, values: Reals): f64 {
  let largest = f64x2.splat(count & 1 ? abs(values[count - 1]) : 0)
  let sums = largest
  for (let i = 0; i + 1 < count; i += 2) {
    const sizes = f64x2.abs(values.pair(i))
    largest = f64x2.pmax(largest, sizes)
    sums = f64x2.add(sums, sizes)
  }
  return isNaN(total(sums)) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1))
}

/** target[to[k]] = value */
export function fillAt(count: i32, target: Reals, to: Integers, value: f64): void {
  for (let k = 0; k < count; k++) target[to[k]] = value
}

/** target[to[k]] = source[from[k]] */
export function move(count: i32, target: Reals, to: Integers, source: Reals, from: Integers): void {
  for (let k = 0; k < count; k++) target[to[k]] = source[from[k]]
}

/** target[to[k]] += scale · source[from[k]] */
export function addMoved(count: i32, target: Reals, to: Integers, scale: f64, source: Reals, from: Integers): void {
  for (let k = 0; k < count; k++) target[to[k]] += scale * source[from[k]]
}

/** target[to[k]] += values[k] */
export function scatterAdd(count: i32, target: Reals, to: Integers, values: Reals): void {
  for (let k = 0; k < count; k++) target[to[k]] += values[k]
}

/** target[to[k]] += scale · values[k] · source[from[k]]: a product with a matrix of triplets, or with its transpose. */
export function accumulate(
  count: i32,
  target: Reals,
  to: Integers,
  scale: f64,
  values: Reals,
  source: Reals,
  from: Integers,
): void {
  for (let k = 0; k < count; k++) target[to[k]] += scale * values[k] * source[from[k]]
}
