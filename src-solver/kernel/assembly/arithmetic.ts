// Pairs of reals. The kernel is built twice: with relaxed SIMD, where a product and a sum are one instruction that rounds
// once, and without it for Node 20.

/** c + a · b */
export function plus(c: v128, a: v128, b: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, c) : f64x2.add(c, f64x2.mul(a, b))
}

/** c − a · b */
export function minus(c: v128, a: v128, b: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_nmadd(a, b, c) : f64x2.sub(c, f64x2.mul(a, b))
}

/** a · x + b · y */
export function sumOf(a: v128, x: v128, b: v128, y: v128): v128 {
  return plus(f64x2.mul(a, x), b, y)
}

/** a · x − b · y */
export function differenceOf(a: v128, x: v128, b: v128, y: v128): v128 {
  return minus(f64x2.mul(a, x), b, y)
}

/** The first entry of each. */
export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2)
}

export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3)
}

export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0)
}

/** The sum of a's entries, and that of b's. */
export function totals(a: v128, b: v128): v128 {
  return f64x2.add(firsts(a, b), seconds(a, b))
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)
}
