// Compares a power flow's quantities with their limits. A quantity that is NaN is passed over.
import { Integers, Reals } from './arrays'

/** Infinite where there is none. */
export function lowest(count: i32, values: Reals): f64 {
  let least = f64x2.splat(Infinity)
  for (let i = 0; i + 1 < count; i += 2) least = f64x2.pmin(least, values.pair(i))
  if (count & 1) least = f64x2.pmin(least, values.splat(count - 1))
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1))
}

/**
 * Returns the largest of value / limit, or 0. Where one is the `largest` so far, it is kept there, with
 * `owner` in `owners`. Of equals the lower owner's is kept.
 */
export function keepLargestRatios(
  count: i32,
  values: Reals,
  limits: Reals,
  owner: i32,
  largest: Reals,
  owners: Integers,
): f64 {
  let most = f64x2.splat(0)
  for (let i = 0; i < count; i += 2) {
    // An odd last one is taken twice.
    const isLast = i + 1 === count
    const ratios = isLast ? f64x2.splat(values[i] / limits[i]) : f64x2.div(values.pair(i), limits.pair(i))
    most = f64x2.pmax(most, ratios)
    if (!isLast && !v128.any_true(f64x2.ge(ratios, largest.pair(i)))) continue
    for (let k = i; k < min(count, i + 2); k++) {
      const ratio = values[k] / limits[k]
      if (!(ratio >= largest[k]) || (ratio === largest[k] && owners[k] < owner)) continue
      largest[k] = ratio
      owners[k] = owner
    }
  }
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1))
}

/** Shell's sort of `indices`, by falling size and then by index. */
function sortBySize(count: i32, indices: Integers, sizes: Reals): void {
  let gap = 1
  while (3 * gap + 1 < count) gap = 3 * gap + 1
  for (; gap > 0; gap /= 3) {
    for (let k = gap; k < count; k++) {
      const i = indices[k]
      let at = k
      for (; at >= gap; at -= gap) {
        const other = indices[at - gap]
        if (sizes[other] > sizes[i] || (sizes[other] === sizes[i] && other < i)) break
        indices[at] = other
      }
      indices[at] = i
    }
  }
}

function isEitherOutside(values: v128, lower: v128, upper: v128): bool {
  return v128.any_true(v128.or(f64x2.gt(values, upper), f64x2.lt(values, lower)))
}

/**
 * Lists the indices from `first` up to `end` whose value is outside its limits by more than `margin`, and returns how many
 * there are. The largest excess comes first; with `relative`, the largest in proportion to the upper limit.
 */
export function rankOutside(
  first: i32,
  end: i32,
  values: Reals,
  lower: Reals,
  upper: Reals,
  margin: f64,
  relative: bool,
  indices: Integers,
  sizes: Reals,
): i32 {
  let count = 0
  for (let i = first; i < end; i++) {
    // Nearly all are within their limits, and are passed over in pairs.
    while (i + 2 < end && !isEitherOutside(values.pair(i), lower.pair(i), upper.pair(i))) i += 2
    const value = values[i]
    if (!(value - upper[i] > margin || lower[i] - value > margin)) continue
    sizes[i] = relative ? value / upper[i] : max(value - upper[i], lower[i] - value)
    indices[count++] = i
  }
  sortBySize(count, indices, sizes)
  return count
}
