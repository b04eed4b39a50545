// Diagonalises a symmetric 4×4 block D by congruence: Wᵀ D W = S = diag(±1), with complete pivoting.
// Blocks are column-major, 32 bytes a column.
import { firsts, plus, seconds } from './arithmetic'

const A: usize = memory.data(128, 16)
const T: usize = memory.data(128, 16)
const IDENTITY: usize = memory.data<f64>([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 16)

/** Bunch and Parlett's bound on a diagonal pivot, relative to the largest entry off the diagonal. */
const ALPHA: f64 = 0.64

function at(block: usize, row: usize, column: usize): usize {
  return block + (column << 5) + (row << 3)
}

/** The column at `target` += factor × that at `source`. */
function addColumn(target: usize, source: usize, factor: f64): void {
  const f = f64x2.splat(factor)
  v128.store(target, plus(v128.load(target), f, v128.load(source)))
  v128.store(target, plus(v128.load(target, 16), f, v128.load(source, 16)), 16)
}

/**
 * An entry's magnitude to 16 binary places, with its row and column in the last four bits. Such integers are in the order
 * of the magnitudes, so the largest and its place are found without a branch, which no processor could foresee.
 */
function keyOf(row: usize, column: usize): u32 {
  return (load<u32>(at(A, row, column), 4) & 0x7ffffff0) | (<u32>((row << 2) | column))
}

/** The next pivot among the lanes in `open`. With no large diagonal, adds one lane to another to make one. */
function choosePivot(open: u32): usize {
  let diagonal: u32 = 0
  let off: u32 = 0
  for (let columns = open; columns; columns &= columns - 1) {
    const c = <usize>ctz(columns)
    diagonal = max(diagonal, keyOf(c, c))
    for (let rows = columns & (columns - 1); rows; rows &= rows - 1) off = max(off, keyOf(<usize>ctz(rows), c))
  }
  const best = <usize>(diagonal & 3)
  const p = <usize>(off & 3)
  const q = <usize>((off >> 2) & 3)
  if (!off || abs(load<f64>(at(A, best, best))) >= ALPHA * abs(load<f64>(at(A, q, p)))) return best
  const sign = copysign<f64>(1, load<f64>(at(A, q, p)) * (load<f64>(at(A, p, p)) + load<f64>(at(A, q, q))))
  inline.always(addColumn(at(A, 0, p), at(A, 0, q), sign))
  inline.always(addColumn(at(T, 0, p), at(T, 0, q), sign))
  // Whole columns are written, as a column that is read soon after one of its entries was stored would wait for it.
  for (let c: usize = 0; c < 128; c += 32)
    inline.always(addColumn(A + c, at(IDENTITY, 0, p), sign * load<f64>(at(A + c, q, 0))))
  return p
}

/** Mirrors the lower triangle of `block` into A. */
function mirror(block: usize): void {
  const first = v128.load(block)
  const left = v128.load(block, 16)
  const right = v128.load(block, 48)
  const third = v128.load(block, 80)
  v128.store(A, first)
  v128.store(A, left, 16)
  v128.store(A, seconds(first, v128.load(block, 32)), 32)
  v128.store(A, right, 48)
  v128.store(A, firsts(left, right), 64)
  v128.store(A, third, 80)
  v128.store(A, seconds(left, right), 96)
  v128.store(A, seconds(third, v128.load(block, 112)), 112)
}

/**
 * Reads the lower triangle of `block`, and overwrites it with W and `signs` with S.
 * Returns the number of negative pivots, or -1 if the block is singular or not finite.
 */
export function diagonalise(block: usize, signs: usize): i32 {
  inline.always(mirror(block))
  for (let offset: usize = 0; offset < 128; offset += 16) v128.store(T + offset, v128.load(IDENTITY + offset))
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
      inline.always(addColumn(at(A, 0, c), at(A, 0, p), factor))
      inline.always(addColumn(at(T, 0, c), at(T, 0, p), factor))
    }
    const scale = f64x2.splat(sqrt(abs(inverse)))
    v128.store(at(block, 0, p), f64x2.mul(scale, v128.load(at(T, 0, p))))
    v128.store(at(block, 2, p), f64x2.mul(scale, v128.load(at(T, 2, p))))
    store<f64>(signs + (p << 3), copysign<f64>(1, pivot))
    negative += <i32>(pivot < 0)
  }
  return negative
}
