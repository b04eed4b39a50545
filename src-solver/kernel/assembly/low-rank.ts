// See linalg/low-rank-update.ts. A node's columns of L⁻¹ and its rows of U⁻¹ are zero off its path to the root of the
// elimination tree. A path is a list of nodes, with a pair of blocks for each: that of L⁻¹, then that of U⁻¹.
import { minus, sumOf } from './arithmetic'
import { Integers, Reals } from './arrays'
import { blockAt, entry, less, mirrorOffset, pairAt, subtractProduct, times } from './lu'
import { blockRows, columnStarts } from './pattern'

const BLOCK: usize = memory.data(32, 16)

@unmanaged
class Update {
  /** The factor. */
  pattern!: usize
  values!: usize
  count!: i32
  /** The updated nodes, and each one's path, with room for `height` nodes. */
  positions!: Integers
  lengths!: Integers
  nodes!: Integers
  blocks!: usize
  height!: i32
  /** Two square matrices in rows, with two rows for each updated node. */
  change!: Reals
  system!: Reals
  scratch!: usize
}

function nodesOf(update: Update, path: i32): Integers {
  return update.nodes.from(path * update.height)
}

function blocksOf(update: Update, path: i32): usize {
  return pairAt(update.blocks, path * update.height)
}

/** Returns the length of the path from `node`. `scratch` has a pair for each node, and is zero before and after. */
function tracePath(
  pattern: usize,
  values: usize,
  count: i32,
  node: i32,
  scratch: usize,
  nodes: Integers,
  blocks: usize,
): i32 {
  const starts = columnStarts(pattern)
  const mirror = mirrorOffset(pattern, count)
  const rows = blockRows(pattern)
  const first = changetype<Reals>(pairAt(scratch, node))
  first[0] = 1
  first[3] = 1
  first[4] = 1
  first[7] = 1
  let length = 0
  for (let j = node; j >= 0; length++) {
    const own = pairAt(scratch, j)
    const kept = pairAt(blocks, length)
    const start = starts[j]
    const end = starts[j + 1]
    nodes[length] = j
    v128.store(kept, v128.load(own))
    v128.store(kept, v128.load(own, 16), 16)
    v128.store(kept, inline.always(times(own + 32, v128.load(blockAt(values, start)))), 32)
    v128.store(kept, inline.always(times(own + 32, v128.load(blockAt(values, start), 16))), 48)
    for (let k: usize = 0; k < 64; k += 16) v128.store(own + k, f64x2.splat(0))
    const a = entry(kept, 0)
    const b = entry(kept, 1)
    const c = entry(kept, 2)
    const d = entry(kept, 3)
    const left = v128.load(kept, 32)
    const right = v128.load(kept, 48)
    for (let p = start + 1; p < end; p++) {
      const target = pairAt(scratch, rows[p])
      const lower = blockAt(values, p)
      const upper = lower + mirror
      v128.store(target, less(v128.load(target), v128.load(lower), a, v128.load(lower, 16), b))
      v128.store(target, less(v128.load(target, 16), v128.load(lower), c, v128.load(lower, 16), d), 16)
      v128.store(target, less(v128.load(target, 32), left, entry(upper, 0), right, entry(upper, 1)), 32)
      v128.store(target, less(v128.load(target, 48), left, entry(upper, 2), right, entry(upper, 3)), 48)
    }
    j = start + 1 < end ? rows[start + 1] : -1
  }
  return length
}

/** BLOCK = −A⁻¹, at the row of one path's node and the column of another's. Paths that meet stay together up to the root. */
function meetPaths(update: Update, row: i32, column: i32): void {
  v128.store(BLOCK, f64x2.splat(0))
  v128.store(BLOCK, f64x2.splat(0), 16)
  let a = update.lengths[row] - 1
  let b = update.lengths[column] - 1
  for (; min(a, b) >= 0 && nodesOf(update, row)[a] === nodesOf(update, column)[b]; a--, b--)
    inline.always(subtractProduct(BLOCK, pairAt(blocksOf(update, row), a) + 32, pairAt(blocksOf(update, column), b)))
}

/** b = a⁻¹ b by Gauss and Jordan, in place. False if a is singular. */
function divide(size: i32, a: Reals, b: Reals): bool {
  for (let k = 0, own = 0; k < size; k++, own += size) {
    let best = own
    for (let row = own; row < size * size; row += size) if (abs(a[row + k]) > abs(a[best + k])) best = row
    const pivot = f64x2.splat(a[best + k])
    if (!(abs(a[best + k]) > 0)) return false
    for (let j = 0; j < size; j += 2) {
      const left = a.pair(best + j)
      const right = b.pair(best + j)
      a.setPair(best + j, a.pair(own + j))
      b.setPair(best + j, b.pair(own + j))
      a.setPair(own + j, f64x2.div(left, pivot))
      b.setPair(own + j, f64x2.div(right, pivot))
    }
    for (let row = 0; row < size * size; row += size) {
      const factor = a.splat(row + k)
      for (let j = 0; j < size && row !== own; j += 2) {
        a.setPair(row + j, minus(a.pair(row + j), factor, a.pair(own + j)))
        b.setPair(row + j, minus(b.pair(row + j), factor, b.pair(own + j)))
      }
    }
  }
  return true
}

/** Turns D, in `change`, into C for the first `pathCount` positions. False if the updated matrix is singular. */
export function setUpdate(update: Update, pathCount: i32): bool {
  const size = 2 * pathCount
  const change = update.change
  const system = update.system
  for (let s = 0; s < pathCount; s++) {
    const node = update.positions[s]
    const nodes = nodesOf(update, s)
    update.lengths[s] = tracePath(
      update.pattern,
      update.values,
      update.count,
      node,
      update.scratch,
      nodes,
      blocksOf(update, s),
    )
  }
  for (let i = 0; i < size * size; i++) system[i] = i % (size + 1) ? 0 : 1
  for (let s = 0; s < size; s += 2) {
    for (let t = 0; t < size; t += 2) {
      meetPaths(update, s >> 1, t >> 1)
      const block = changetype<Reals>(BLOCK)
      for (let i = 0; i < size * size; i += size) {
        system[i + t] -= change[i + s] * block[0] + change[i + s + 1] * block[1]
        system[i + t + 1] -= change[i + s] * block[2] + change[i + s + 1] * block[3]
      }
    }
  }
  return divide(size, system, change)
}

/** Between the two halves of a solve: reads what the nodes would have in the solution, and takes C × that off the right-hand side. */
export function applyUpdate(update: Update, pathCount: i32, vector: usize, lane: i32): void {
  const size = 2 * pathCount
  const uncorrected = update.system
  const own = vector + ((<usize>lane) << 3)
  for (let s = 0; s < pathCount; s++) {
    const nodes = nodesOf(update, s)
    let sum = f64x2.splat(0)
    for (let k = 0, length = update.lengths[s], block = blocksOf(update, s) + 32; k < length; k++, block += 64) {
      const at = pairAt(own, nodes[k])
      sum = f64x2.add(sum, sumOf(v128.load(block), entry(at, 0), v128.load(block, 16), entry(at, 4)))
    }
    uncorrected.setPair(2 * s, sum)
  }
  for (let s = 0; s < pathCount; s++) {
    let x: f64 = 0
    let y: f64 = 0
    for (let j = 0; j < size; j++) {
      x += update.change[size * 2 * s + j] * uncorrected[j]
      y += update.change[size * (2 * s + 1) + j] * uncorrected[j]
    }
    const nodes = nodesOf(update, s)
    for (let k = 0, length = update.lengths[s], block = blocksOf(update, s); k < length; k++, block += 64) {
      const at = changetype<Reals>(pairAt(own, nodes[k]))
      const taken = sumOf(v128.load(block), f64x2.splat(x), v128.load(block, 16), f64x2.splat(y))
      at[0] -= f64x2.extract_lane(taken, 0)
      at[4] -= f64x2.extract_lane(taken, 1)
    }
  }
}
