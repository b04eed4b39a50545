// The parts of a sparse matrix that have four values for each index. See linalg/sparse.ts.
import { plus, sumOf, total, totals } from './arithmetic'
import { Integers, Reals } from './arrays'

function isGiven(values: Reals): bool {
  return changetype<usize>(values) !== 0
}

/** ofX += scale · M x and ofY += scale · Mᵀ y, in one pass. Either vector may be at address 0, for none. */
export function multiplyBlocks(
  count: i32,
  rows: Integers,
  columns: Integers,
  values: Reals,
  scale: f64,
  x: Reals,
  ofX: Reals,
  y: Reals,
  ofY: Reals,
): void {
  const factor = f64x2.splat(scale)
  for (let k = 0; k < count; k++) {
    const row = rows[k]
    const column = columns[k]
    const top = values.pair(4 * k)
    const bottom = values.pair(4 * k + 2)
    if (isGiven(x)) {
      const product = totals(f64x2.mul(top, x.pair(column)), f64x2.mul(bottom, x.pair(column)))
      ofX.setPair(row, plus(ofX.pair(row), factor, product))
    }
    if (isGiven(y))
      ofY.setPair(column, plus(ofY.pair(column), factor, sumOf(top, y.splat(row), bottom, y.splat(row + 1))))
  }
}

/** The same for strips. */
export function multiplyStrips(
  count: i32,
  rows: Integers,
  columns: Integers,
  farColumns: Integers,
  values: Reals,
  scale: f64,
  x: Reals,
  ofX: Reals,
  y: Reals,
  ofY: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const row = rows[k]
    const near = columns[k]
    const far = farColumns[k]
    const left = values.pair(4 * k)
    const right = values.pair(4 * k + 2)
    if (isGiven(x)) ofX[row] += scale * total(sumOf(left, x.pair(near), right, x.pair(far)))
    if (isGiven(y)) {
      const weight = f64x2.splat(scale * y[row])
      ofY.setPair(near, plus(ofY.pair(near), weight, left))
      ofY.setPair(far, plus(ofY.pair(far), weight, right))
    }
  }
}

/**
 * Adds a 2×2 block, given by rows, to a factor of 4×4 blocks by columns. Its `place` is twice the address of its first
 * entry, plus 1 where the factor holds its transpose.
 */
function addBlock(target: Reals, place: i32, top: v128, bottom: v128): void {
  const at = place >> 1
  const down = 1 + 3 * (place & 1)
  const across = 5 - down
  target[at] += f64x2.extract_lane(top, 0)
  target[at + across] += f64x2.extract_lane(top, 1)
  target[at + down] += f64x2.extract_lane(bottom, 0)
  target[at + 5] += f64x2.extract_lane(bottom, 1)
}

export function addBlocks(count: i32, target: Reals, places: Integers, values: Reals): void {
  for (let k = 0; k < count; k++) inline.always(addBlock(target, places[k], values.pair(4 * k), values.pair(4 * k + 2)))
}

/** Adds the lower triangle of a bᵀ on the factor's diagonal. */
function addTriangle(target: Reals, at: i32, a: v128, b: v128): void {
  target.setPair(at, plus(target.pair(at), a, v128.shuffle<f64>(b, b, 0, 0)))
  target[at + 5] += f64x2.extract_lane(a, 1) * f64x2.extract_lane(b, 1)
}

/** Adds the weight of its row · sᵀ s for each strip s. A strip has three `places`: near by near, far by far, near by far. */
export function addStripSquares(
  count: i32,
  target: Reals,
  places: Integers,
  rows: Integers,
  values: Reals,
  weights: Reals,
): void {
  for (let k = 0; k < count; k++) {
    const weight = weights.splat(rows[k])
    const left = values.pair(4 * k)
    const right = values.pair(4 * k + 2)
    const weighted = f64x2.mul(weight, right)
    inline.always(addTriangle(target, places[3 * k] >> 1, f64x2.mul(weight, left), left))
    inline.always(addTriangle(target, places[3 * k + 1] >> 1, weighted, right))
    const top = f64x2.mul(values.splat(4 * k), weighted)
    inline.always(addBlock(target, places[3 * k + 2], top, f64x2.mul(values.splat(4 * k + 1), weighted)))
  }
}
