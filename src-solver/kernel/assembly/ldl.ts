// Left-looking LDLᵀ in 4×4 blocks (column-major, 128 bytes). With the pivot block's inverse W S Wᵀ, a finished
// column j holds W on the diagonal and Gij = Aij W below it, and updates Aik −= Gij S Gkjᵀ.
import { minus, plus, sumOf, totals } from './arithmetic'
import { Integers } from './arrays'
import { blockRows, columnStarts, scatterColumn, updateBlocks, updateColumns, updateStarts } from './pattern'
import { diagonalise } from './pivot'

const SCALED: usize = memory.data(128, 16)
/** Columns in a panel: few enough that they stay in the cache together. */
const PANEL_WIDTH = 8

function blockAt(values: usize, index: i32): usize {
  return values + ((<usize>index) << 7)
}

function laneAt(vector: usize, index: i32): usize {
  return vector + ((<usize>index) << 5)
}

/** a·w + b·x + c·y + d·z */
function combine(a: v128, b: v128, c: v128, d: v128, w: v128, x: v128, y: v128, z: v128): v128 {
  return plus(plus(sumOf(a, w, b, x), c, y), d, z)
}

/** from − a·w − b·x − c·y − d·z */
function less(from: v128, a: v128, b: v128, c: v128, d: v128, w: v128, x: v128, y: v128, z: v128): v128 {
  return minus(minus(minus(minus(from, a, w), b, x), c, y), d, z)
}

/** Two rows of a block, starting at `rows`, times the vector (w, x, y, z). */
function rowsTimes(rows: usize, w: v128, x: v128, y: v128, z: v128): v128 {
  return inline.always(
    combine(v128.load(rows), v128.load(rows, 32), v128.load(rows, 64), v128.load(rows, 96), w, x, y, z),
  )
}

/** Two entries of blockᵀ·v, from the two columns starting at `columns`; v is given as its two halves. */
function columnsDot(columns: usize, top: v128, bottom: v128): v128 {
  return totals(
    sumOf(v128.load(columns), top, v128.load(columns, 16), bottom),
    sumOf(v128.load(columns, 32), top, v128.load(columns, 48), bottom),
  )
}

/** Column `c` of the target −= G · row `c` of `SCALED`, with G as the top and bottom halves of its columns. */
function updateColumn(
  target: usize,
  c: usize,
  t0: v128,
  t1: v128,
  t2: v128,
  t3: v128,
  b0: v128,
  b1: v128,
  b2: v128,
  b3: v128,
): void {
  const w = v128.load64_splat(SCALED + 8 * c)
  const x = v128.load64_splat(SCALED + 8 * c + 32)
  const y = v128.load64_splat(SCALED + 8 * c + 64)
  const z = v128.load64_splat(SCALED + 8 * c + 96)
  const column = target + 32 * c
  v128.store(column, inline.always(less(v128.load(column), t0, t1, t2, t3, w, x, y, z)))
  v128.store(column, inline.always(less(v128.load(column, 16), b0, b1, b2, b3, w, x, y, z)), 16)
}

/** Subtracts G S Gjᵀ for the blocks `first` (which is Gj) to `end` of an earlier column, at `table`'s addresses + `shift`. */
function applyUpdate(
  values: usize,
  rows: Integers,
  table: Integers,
  shift: usize,
  first: i32,
  end: i32,
  signs: usize,
): void {
  const source = blockAt(values, first)
  for (let k: usize = 0; k < 4; k++) {
    const sign = v128.load64_splat(signs + (k << 3))
    v128.store(SCALED + (k << 5), f64x2.mul(sign, v128.load(source + (k << 5))))
    v128.store(SCALED + (k << 5), f64x2.mul(sign, v128.load(source + (k << 5), 16)), 16)
  }
  for (let p = first; p < end; p++) {
    const g = blockAt(values, p)
    const t0 = v128.load(g, 0)
    const b0 = v128.load(g, 16)
    const t1 = v128.load(g, 32)
    const b1 = v128.load(g, 48)
    const t2 = v128.load(g, 64)
    const b2 = v128.load(g, 80)
    const t3 = v128.load(g, 96)
    const b3 = v128.load(g, 112)
    const target = <usize>table[rows[p]] + shift
    inline.always(updateColumn(target, 0, t0, t1, t2, t3, b0, b1, b2, b3))
    inline.always(updateColumn(target, 1, t0, t1, t2, t3, b0, b1, b2, b3))
    inline.always(updateColumn(target, 2, t0, t1, t2, t3, b0, b1, b2, b3))
    inline.always(updateColumn(target, 3, t0, t1, t2, t3, b0, b1, b2, b3))
  }
}

/** Two rows of a block, starting at `rows`, become themselves times `by`. */
function multiplyRows(rows: usize, by: usize): void {
  const a = v128.load(rows)
  const b = v128.load(rows, 32)
  const c = v128.load(rows, 64)
  const d = v128.load(rows, 96)
  for (let offset: usize = 0; offset < 128; offset += 32) {
    const w = v128.load64_splat(by + offset, 0)
    const x = v128.load64_splat(by + offset, 8)
    const y = v128.load64_splat(by + offset, 16)
    const z = v128.load64_splat(by + offset, 24)
    v128.store(rows + offset, inline.always(combine(a, b, c, d, w, x, y, z)))
  }
}

/** The end of the panel from column `first`: columns of which each has the rows of the one before, less that one. */
function panelEnd(pattern: usize, first: i32, count: i32): i32 {
  const starts = columnStarts(pattern)
  let j = first + 1
  for (; j < min(count, first + PANEL_WIDTH); j++) {
    const below = starts[j - 1] + 1
    const length = starts[j] - below
    if (length !== starts[j + 1] - starts[j] || blockRows(pattern)[below] !== j) break
  }
  return j
}

/** How many bytes the blocks of a panel's column `j` lie after those of the same rows in its `first` column. */
function shiftOf(starts: Integers, first: i32, j: i32): usize {
  return (<usize>(starts[j + 1] - starts[first + 1])) << 7
}

/** Turns a finished column into W and G. Returns its negative pivots, or -1 if it is singular. */
function eliminate(starts: Integers, values: usize, signs: usize, j: i32): i32 {
  const pivot = blockAt(values, starts[j])
  const negative = diagonalise(pivot, laneAt(signs, j))
  const end = blockAt(values, starts[j + 1])
  for (let block = pivot + 128; block < end; block += 128) {
    inline.always(multiplyRows(block, pivot))
    inline.always(multiplyRows(block + 16, pivot))
  }
  return negative
}

/**
 * Updates the columns from `first` up to `end`, and eliminates those before `interior`. An earlier column is read once
 * for the whole panel, when the first column that it updates comes up.
 */
function factorPanel(pattern: usize, values: usize, signs: usize, first: i32, end: i32, interior: i32): i32 {
  const starts = columnStarts(pattern)
  const rows = blockRows(pattern)
  const table = inline.always(scatterColumn(pattern, first, values, 7))
  let negative = 0
  for (let j = first; j < end; j++) {
    const lastUpdate = updateStarts(pattern)[j + 1]
    for (let u = updateStarts(pattern)[j]; u < lastUpdate; u++) {
      const k = updateColumns(pattern)[u]
      let block = updateBlocks(pattern)[u]
      if (block - 1 > starts[k] && rows[block - 1] >= first) continue
      for (const last = starts[k + 1]; block < last && rows[block] < end; block++) {
        const shift = inline.always(shiftOf(starts, first, rows[block]))
        applyUpdate(values, rows, table, shift, block, last, laneAt(signs, k))
      }
    }
    const found = j < interior ? eliminate(starts, values, signs, j) : 0
    if (found < 0) return -1
    negative += found
  }
  return negative
}

/** Eliminates the first `interior` of `count` columns. Returns their negative pivots, or -1 if one is singular. */
export function ldlFactor(pattern: usize, values: usize, signs: usize, count: i32, interior: i32): i32 {
  let negative = 0
  for (let first = 0; first < count;) {
    const end = panelEnd(pattern, first, count)
    const found = factorPanel(pattern, values, signs, first, end, interior)
    if (found < 0) return -1
    negative += found
    first = end
  }
  return negative
}

/** tj = S Wᵀ bj, then bi −= Gij tj, in place over the first `count` columns. */
export function ldlForward(pattern: usize, values: usize, signs: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const rows = blockRows(pattern)
  for (let j = 0; j < count; j++) {
    const own = laneAt(vector, j)
    const pivot = blockAt(values, starts[j])
    const top = v128.load(own)
    const bottom = v128.load(own, 16)
    v128.store(own, f64x2.mul(v128.load(laneAt(signs, j)), inline.always(columnsDot(pivot, top, bottom))))
    v128.store(own, f64x2.mul(v128.load(laneAt(signs, j), 16), inline.always(columnsDot(pivot + 64, top, bottom))), 16)
    const w = v128.load64_splat(own)
    const x = v128.load64_splat(own, 8)
    const y = v128.load64_splat(own, 16)
    const z = v128.load64_splat(own, 24)
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++) {
      const target = laneAt(vector, rows[p])
      const block = blockAt(values, p)
      v128.store(target, f64x2.sub(v128.load(target), inline.always(rowsTimes(block, w, x, y, z))))
      v128.store(target, f64x2.sub(v128.load(target, 16), inline.always(rowsTimes(block + 16, w, x, y, z))), 16)
    }
  }
}

/** xj = W (tj − S Σ Gijᵀ xi), in place over the first `count` columns, last to first. */
export function ldlBackward(pattern: usize, values: usize, signs: usize, vector: usize, count: i32): void {
  const starts = columnStarts(pattern)
  const rows = blockRows(pattern)
  for (let j = count - 1; j >= 0; j--) {
    // One sum for each of the block's columns, whose two halves are added last.
    let a = f64x2.splat(0)
    let b = a
    let c = a
    let d = a
    // Last to first here too: the processor fetches ahead only where addresses run one way.
    for (let p = starts[j + 1] - 1, diagonal = starts[j]; p > diagonal; p--) {
      const block = blockAt(values, p)
      const upper = v128.load(laneAt(vector, rows[p]))
      const lower = v128.load(laneAt(vector, rows[p]), 16)
      a = plus(plus(a, v128.load(block), upper), v128.load(block, 16), lower)
      b = plus(plus(b, v128.load(block, 32), upper), v128.load(block, 48), lower)
      c = plus(plus(c, v128.load(block, 64), upper), v128.load(block, 80), lower)
      d = plus(plus(d, v128.load(block, 96), upper), v128.load(block, 112), lower)
    }
    const own = laneAt(vector, j)
    const top = minus(v128.load(own), v128.load(laneAt(signs, j)), totals(a, b))
    const bottom = minus(v128.load(own, 16), v128.load(laneAt(signs, j), 16), totals(c, d))
    const w = v128.shuffle<f64>(top, top, 0, 0)
    const x = v128.shuffle<f64>(top, top, 1, 1)
    const y = v128.shuffle<f64>(bottom, bottom, 0, 0)
    const z = v128.shuffle<f64>(bottom, bottom, 1, 1)
    const pivot = blockAt(values, starts[j])
    v128.store(own, inline.always(rowsTimes(pivot, w, x, y, z)))
    v128.store(own, inline.always(rowsTimes(pivot + 16, w, x, y, z)), 16)
  }
}
