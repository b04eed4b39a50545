// Left-looking LU in 2×2 blocks (column-major) on a symmetric pattern. The blocks on and below the diagonal come first, and
// then their mirrors, so that each half of a solve reads its own alone. A finished column holds D⁻¹, Aij D⁻¹ and Aji.
// A vector holds four right-hand sides, or lanes: a node's first entry in each lane, then its second, in 64 bytes.
import { minus, sumOf } from './arithmetic'
import { blockRows, columnStarts, scatterColumn, updateBlocks, updateColumns, updateStarts } from './pattern'

export function pairAt(values: usize, index: i32): usize {
  return values + ((<usize>index) << 6)
}

export function blockAt(values: usize, index: i32): usize {
  return values + ((<usize>index) << 5)
}

/** How many bytes a mirror lies after its block. */
export function mirrorOffset(pattern: usize, count: i32): usize {
  return (<usize>columnStarts(pattern)[count]) << 5
}

/** block · v */
export function times(block: usize, v: v128): v128 {
  return sumOf(v128.load(block), v128.shuffle<f64>(v, v, 0, 0), v128.load(block, 16), v128.shuffle<f64>(v, v, 1, 1))
}

/** target −= a · b */
export function subtractProduct(target: usize, a: usize, b: usize): void {
  v128.store(target, f64x2.sub(v128.load(target), inline.always(times(a, v128.load(b)))))
  v128.store(target, f64x2.sub(v128.load(target, 16), inline.always(times(a, v128.load(b, 16)))), 16)
}

function invert(block: usize): bool {
  const a = load<f64>(block)
  const d = load<f64>(block, 24)
  const scale = 1 / (a * d - load<f64>(block, 8) * load<f64>(block, 16))
  store<f64>(block, d * scale)
  store<f64>(block, -load<f64>(block, 8) * scale, 8)
  store<f64>(block, -load<f64>(block, 16) * scale, 16)
  store<f64>(block, a * scale, 24)
  return isFinite(scale)
}

/** Returns the first singular column, or -1. */
export function luFactor(pattern: usize, values: usize, count: i32): i32 {
  const starts = columnStarts(pattern)
  const mirror = mirrorOffset(pattern, count)
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const table = inline.always(scatterColumn(pattern, j, values, 5))
    const pivot = blockAt(values, starts[j])
    for (let u = updateStarts(pattern)[j]; u < updateStarts(pattern)[j + 1]; u++) {
      const first = updateBlocks(pattern)[u]
      const end = starts[updateColumns(pattern)[u] + 1]
      const source = blockAt(values, first)
      inline.always(subtractProduct(pivot, source, source + mirror))
      for (let p = first + 1; p < end; p++) {
        const target = <usize>table[rows[p]]
        inline.always(subtractProduct(target, blockAt(values, p), source + mirror))
        inline.always(subtractProduct(target + mirror, source, blockAt(values, p) + mirror))
      }
    }
    if (!invert(pivot)) return j
    for (let block = pivot + 32; block < blockAt(values, starts[j + 1]); block += 32) {
      const left = inline.always(times(block, v128.load(pivot)))
      v128.store(block, inline.always(times(block, v128.load(pivot, 16))), 16)
      v128.store(block, left)
    }
  }
  return -1
}

/** from − a · x − b · y */
export function less(from: v128, a: v128, x: v128, b: v128, y: v128): v128 {
  return minus(minus(from, a, x), b, y)
}

export function entry(block: usize, k: usize): v128 {
  return v128.load64_splat(block + (k << 3))
}

function subtract(target: usize, v: v128): void {
  v128.store(target, f64x2.sub(v128.load(target), v))
}

/** vector = L⁻¹ vector */
export function luForward(pattern: usize, values: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const own = pairAt(vector, j)
    const x0 = v128.load(own)
    const x1 = v128.load(own, 16)
    const y0 = v128.load(own, 32)
    const y1 = v128.load(own, 48)
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++) {
      const target = pairAt(vector, rows[p])
      const block = blockAt(values, p)
      const a = entry(block, 0)
      const b = entry(block, 2)
      v128.store(target, less(v128.load(target), a, x0, b, y0))
      v128.store(target, less(v128.load(target, 16), a, x1, b, y1), 16)
      const c = entry(block, 1)
      const d = entry(block, 3)
      v128.store(target, less(v128.load(target, 32), c, x0, d, y0), 32)
      v128.store(target, less(v128.load(target, 48), c, x1, d, y1), 48)
    }
  }
}

/** vector = U⁻¹ vector */
export function luBackward(pattern: usize, values: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const mirror = mirrorOffset(pattern, count)
  const rows = blockRows(pattern)
  for (let j = count - 1; j >= 0; j--) {
    const own = pairAt(vector, j)
    let x0 = v128.load(own)
    let x1 = v128.load(own, 16)
    let y0 = v128.load(own, 32)
    let y1 = v128.load(own, 48)
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++) {
      const source = pairAt(vector, rows[p])
      const block = blockAt(values, p) + mirror
      const a = entry(block, 0)
      const b = entry(block, 2)
      const c = entry(block, 1)
      const d = entry(block, 3)
      x0 = less(x0, a, v128.load(source), b, v128.load(source, 32))
      y0 = less(y0, c, v128.load(source), d, v128.load(source, 32))
      x1 = less(x1, a, v128.load(source, 16), b, v128.load(source, 48))
      y1 = less(y1, c, v128.load(source, 16), d, v128.load(source, 48))
    }
    const pivot = blockAt(values, starts[j])
    v128.store(own, sumOf(entry(pivot, 0), x0, entry(pivot, 2), y0))
    v128.store(own, sumOf(entry(pivot, 0), x1, entry(pivot, 2), y1), 16)
    v128.store(own, sumOf(entry(pivot, 1), x0, entry(pivot, 3), y0), 32)
    v128.store(own, sumOf(entry(pivot, 1), x1, entry(pivot, 3), y1), 48)
  }
}

/** blockᵀ · v */
function transposedTimes(block: usize, v: v128): v128 {
  const first = f64x2.mul(v128.load(block), v)
  const second = f64x2.mul(v128.load(block, 16), v)
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3))
}

/** Solves with the transpose, for one right-hand side of two entries a node. */
export function luSolveTransposed(pattern: usize, values: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const mirror = mirrorOffset(pattern, count)
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const at = vector + ((<usize>j) << 4)
    const own = inline.always(transposedTimes(blockAt(values, starts[j]), v128.load(at)))
    v128.store(at, own)
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++) {
      const target = vector + ((<usize>rows[p]) << 4)
      inline.always(subtract(target, inline.always(transposedTimes(blockAt(values, p) + mirror, own))))
    }
  }
  for (let j = count - 1; j >= 0; j--) {
    let sum = f64x2.splat(0)
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++) {
      const source = v128.load(vector + ((<usize>rows[p]) << 4))
      sum = f64x2.add(sum, inline.always(transposedTimes(blockAt(values, p), source)))
    }
    subtract(vector + ((<usize>j) << 4), sum)
  }
}
