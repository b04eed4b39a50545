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
 * Returns the largest of value / limit, over the finite limits. Where one is the `largest` so far, it is kept there, with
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
  let most: f64 = 0
  for (let i = 0; i < count; i++) {
    const ratio = values[i] / limits[i]
    if (ratio > most) most = ratio
    if (!(ratio >= largest[i]) || limits[i] === Infinity || (ratio === largest[i] && owners[i] < owner)) continue
    largest[i] = ratio
    owners[i] = owner
  }
  return most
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
    const value = values[i]
    if (!(value - upper[i] > margin || lower[i] - value > margin)) continue
    sizes[i] = relative ? value / upper[i] : max(value - upper[i], lower[i] - value)
    indices[count++] = i
  }
  sortBySize(count, indices, sizes)
  return count
}
