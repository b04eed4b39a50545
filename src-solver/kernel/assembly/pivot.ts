// Diagonalises a symmetric 4×4 block D by congruence: Wᵀ D W = S = diag(±1), with complete pivoting.
// Blocks are column-major, 32 bytes a column.

const A: usize = memory.data(128, 16)
const T: usize = memory.data(128, 16)

/** Bunch and Parlett's bound on a diagonal pivot, relative to the largest entry off the diagonal. */
const ALPHA: f64 = 0.64

function at(block: usize, row: usize, column: usize): usize {
  return block + (column << 5) + (row << 3)
}

/** column `to` += factor × column `from` */
function addColumn(block: usize, to: usize, from: usize, factor: f64): void {
  const f = f64x2.splat(factor)
  const target = block + (to << 5)
  const source = block + (from << 5)
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(f, v128.load(source))))
  v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(f, v128.load(source, 16))), 16)
}

/** The next pivot among the lanes in `open`. With no large diagonal, adds one lane to another to make one. */
function choosePivot(open: u32): usize {
  let diagonal: f64 = -1
  let off: f64 = 0
  let best: usize = <usize>ctz(open)
  let p: usize = 0
  let q: usize = 0
  for (let columns = open; columns; columns &= columns - 1) {
    const c = <usize>ctz(columns)
    const size = abs(load<f64>(at(A, c, c)))
    best = select<usize>(c, best, size > diagonal)
    diagonal = select<f64>(size, diagonal, size > diagonal)
    for (let rows = columns & (columns - 1); rows; rows &= rows - 1) {
      const r = <usize>ctz(rows)
      const entry = abs(load<f64>(at(A, r, c)))
      p = select<usize>(c, p, entry > off)
      q = select<usize>(r, q, entry > off)
      off = select<f64>(entry, off, entry > off)
    }
  }
  if (diagonal >= ALPHA * off) return best
  const sign = copysign<f64>(1, load<f64>(at(A, q, p)) * (load<f64>(at(A, p, p)) + load<f64>(at(A, q, q))))
  inline.always(addColumn(A, p, q, sign))
  inline.always(addColumn(T, p, q, sign))
  for (let c: usize = 0; c < 4; c++) store<f64>(at(A, p, c), load<f64>(at(A, p, c)) + sign * load<f64>(at(A, q, c)))
  return p
}

/**
 * Reads the lower triangle of `block`, and overwrites it with W and `signs` with S.
 * Returns the number of negative pivots, or -1 if the block is singular or not finite.
 */
export function diagonalise(block: usize, signs: usize): i32 {
  for (let c: usize = 0; c < 4; c++) {
    v128.store(at(T, 0, c), f64x2.splat(0))
    v128.store(at(T, 2, c), f64x2.splat(0))
    store<f64>(at(T, c, c), 1)
    for (let r = c; r < 4; r++) {
      const entry = load<f64>(at(block, r, c))
      store<f64>(at(A, r, c), entry)
      store<f64>(at(A, c, r), entry)
    }
  }
  let negative = 0
  for (let open: u32 = 15; open;) {
    const p = inline.always(choosePivot(open))
    open &= ~(1 << (<u32>p))
    const pivot = load<f64>(at(A, p, p))
    if (!(abs(pivot) > 1e-200 && abs(pivot) < Infinity)) return -1
    const inverse = 1 / pivot
    for (let columns = open; columns; columns &= columns - 1) {
      const c = <usize>ctz(columns)
      const factor = -load<f64>(at(A, c, p)) * inverse
      inline.always(addColumn(A, c, p, factor))
      inline.always(addColumn(T, c, p, factor))
    }
    const scale = f64x2.splat(sqrt(abs(inverse)))
    v128.store(at(block, 0, p), f64x2.mul(scale, v128.load(at(T, 0, p))))
    v128.store(at(block, 2, p), f64x2.mul(scale, v128.load(at(T, 2, p))))
    store<f64>(signs + (p << 3), copysign<f64>(1, pivot))
    negative += <i32>(pivot < 0)
  }
  return negative
}
