// Left-looking LU in 2×2 blocks (column-major) on a symmetric pattern. Position (i, j) takes 64 bytes: the block
// below the diagonal, then its mirror (j, i). A finished column holds D⁻¹, Aij D⁻¹ and Aji.
import { blockRows, columnStarts, item, scatterColumn, updateBlocks, updateColumns, updateStarts } from './pattern'

function pairAt(values: usize, index: i32): usize {
  return values + ((<usize>index) << 6)
}

function laneAt(vector: usize, index: i32): usize {
  return vector + ((<usize>index) << 4)
}

/** block · v */
function times(block: usize, v: v128): v128 {
  return f64x2.add(
    f64x2.mul(v128.load(block), v128.shuffle<f64>(v, v, 0, 0)),
    f64x2.mul(v128.load(block, 16), v128.shuffle<f64>(v, v, 1, 1)),
  )
}

/** target −= a · b */
function subtractProduct(target: usize, a: usize, b: usize): void {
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
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const table = inline.always(scatterColumn(pattern, j, values, 6))
    const pivot = pairAt(values, item(starts, j))
    for (let u = item(updateStarts(pattern), j); u < item(updateStarts(pattern), j + 1); u++) {
      const first = item(updateBlocks(pattern), u)
      const end = item(starts, item(updateColumns(pattern), u) + 1)
      const source = pairAt(values, first)
      inline.always(subtractProduct(pivot, source, source + 32))
      for (let p = first + 1; p < end; p++) {
        const target = <usize>item(table, item(rows, p))
        inline.always(subtractProduct(target, pairAt(values, p), source + 32))
        inline.always(subtractProduct(target + 32, source, pairAt(values, p) + 32))
      }
    }
    if (!invert(pivot)) return j
    for (let block = pivot + 64; block < pairAt(values, item(starts, j + 1)); block += 64) {
      const left = inline.always(times(block, v128.load(pivot)))
      v128.store(block, inline.always(times(block, v128.load(pivot, 16))), 16)
      v128.store(block, left)
    }
  }
  return -1
}

export function luSolve(pattern: usize, values: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const own = v128.load(laneAt(vector, j))
    for (let p = item(starts, j) + 1, end = item(starts, j + 1); p < end; p++) {
      const target = laneAt(vector, item(rows, p))
      v128.store(target, f64x2.sub(v128.load(target), inline.always(times(pairAt(values, p), own))))
    }
  }
  for (let j = count - 1; j >= 0; j--) {
    let own = v128.load(laneAt(vector, j))
    for (let p = item(starts, j) + 1, end = item(starts, j + 1); p < end; p++) {
      own = f64x2.sub(own, inline.always(times(pairAt(values, p) + 32, v128.load(laneAt(vector, item(rows, p))))))
    }
    v128.store(laneAt(vector, j), inline.always(times(pairAt(values, item(starts, j)), own)))
  }
}
