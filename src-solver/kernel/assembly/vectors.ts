import { Integers, Reals } from './arrays'

function pairAt(values: Reals, index: i32): usize {
  return changetype<usize>(values) + ((<usize>index) << 3)
}

export function fill(count: i32, target: Reals, value: f64): void {
  const pair = f64x2.splat(value)
  for (let i = 0; i + 1 < count; i += 2) v128.store(pairAt(target, i), pair)
  if (count & 1) target[count - 1] = value
}

/** target = scale · source */
export function setScaled(count: i32, target: Reals, scale: f64, source: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) v128.store(pairAt(target, i), f64x2.mul(factor, v128.load(pairAt(source, i))))
  if (count & 1) target[count - 1] = scale * source[count - 1]
}

/** target = base + scale · step */
export function addScaled(count: i32, target: Reals, base: Reals, scale: f64, step: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) {
    v128.store(pairAt(target, i), f64x2.add(v128.load(pairAt(base, i)), f64x2.mul(factor, v128.load(pairAt(step, i)))))
  }
  if (count & 1) target[count - 1] = base[count - 1] + scale * step[count - 1]
}

/** target = scale · a · b */
export function multiply(count: i32, target: Reals, scale: f64, a: Reals, b: Reals): void {
  const factor = f64x2.splat(scale)
  for (let i = 0; i + 1 < count; i += 2) {
    v128.store(pairAt(target, i), f64x2.mul(f64x2.mul(factor, v128.load(pairAt(a, i))), v128.load(pairAt(b, i))))
  }
  if (count & 1) target[count - 1] = scale * a[count - 1] * b[count - 1]
}

/** target = 1 / (source + shift) */
export function invert(count: i32, target: Reals, source: Reals, shift: f64): void {
  for (let i = 0; i + 1 < count; i += 2) {
    v128.store(
      pairAt(target, i),
      f64x2.div(f64x2.splat(1), f64x2.add(v128.load(pairAt(source, i)), f64x2.splat(shift))),
    )
  }
  if (count & 1) target[count - 1] = 1 / (source[count - 1] + shift)
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)
}

export function dot(count: i32, a: Reals, b: Reals): f64 {
  let sums = f64x2.splat(0)
  for (let i = 0; i + 1 < count; i += 2)
    sums = f64x2.add(sums, f64x2.mul(v128.load(pairAt(a, i)), v128.load(pairAt(b, i))))
  return total(sums) + (count & 1 ? a[count - 1] * b[count - 1] : 0)
}

export function sumOfMagnitudes(count: i32, values: Reals): f64 {
  let sums = f64x2.splat(0)
  for (let i = 0; i + 1 < count; i += 2) sums = f64x2.add(sums, f64x2.abs(v128.load(pairAt(values, i))))
  return total(sums) + (count & 1 ? abs(values[count - 1]) : 0)
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(count: i32, values: Reals): f64 {
  let largest = f64x2.splat(count & 1 ? abs(values[count - 1]) : 0)
  let sums = largest
  for (let i = 0; i + 1 < count; i += 2) {
    const sizes = f64x2.abs(v128.load(pairAt(values, i)))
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
