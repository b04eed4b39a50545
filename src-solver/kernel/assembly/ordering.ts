// Orders the nodes of a graph for elimination, and finds the blocks of its factor. See linalg/symbolic.ts.
import { Integers } from './arrays'
import { blockRows, columnStarts, updateBlocks, updateColumns, updateStarts } from './pattern'

const FREE = 0
const BOUNDARY = 2

/**
 * A node of the graph that elimination leaves. Its neighbours lie in a pool, and move to the pool's end when they outgrow
 * their room. It waits in a doubly linked list of the nodes with its score; the lists' heads follow the nodes.
 */
@unmanaged
class Node {
  start!: i32
  degree!: i32
  room!: i32
  mark!: i32
  next!: i32
  previous!: i32
}

function nodeAt(nodes: usize, index: i32): Node {
  return changetype<Node>(nodes + <usize>index * offsetof<Node>())
}

function enqueue(nodes: usize, node: i32, head: i32): void {
  const last = nodeAt(nodes, head).previous
  nodeAt(nodes, last).next = node
  nodeAt(nodes, head).previous = node
  nodeAt(nodes, node).next = head
  nodeAt(nodes, node).previous = last
}

function dequeue(nodes: usize, node: Node): void {
  nodeAt(nodes, node.previous).next = node.next
  nodeAt(nodes, node.next).previous = node.previous
}

/**
 * Rothberg and Eisenstat's bound on the fill that eliminating a node makes: the pairs of its neighbours, less those in
 * the clique that it last joined. The root keeps it within the degree.
 */
function fillScore(degree: f64, clique: f64): i32 {
  return <i32>ceil(sqrt(degree * (degree - 1) - clique * (clique - 1)))
}

/** Replaces `pivot` among the neighbours of `node` with the pivot's own neighbours. `stamp` is new at each call. */
function absorb(nodes: usize, pool: Integers, node: Node, pivot: i32, stamp: i32): void {
  node.mark = stamp
  let write = node.start
  for (let p = write, end = write + node.degree; p < end; p++) {
    const other = pool[p]
    nodeAt(nodes, other).mark = stamp
    pool[write] = other
    write += <i32>(other !== pivot)
  }
  for (let p = nodeAt(nodes, pivot).start, end = p + nodeAt(nodes, pivot).degree; p < end; p++) {
    if (nodeAt(nodes, pool[p]).mark !== stamp) pool[write++] = pool[p]
  }
  node.degree = write - node.start
}

/**
 * Lists the free nodes by least fill, first in first out, and then the other tiers in node order. Grids are sparse enough
 * that the explicit elimination graph costs less than one factorisation. Returns false if the pool is too short.
 */
export function orderNodes(
  size: i32,
  start: Integers,
  neighbours: Integers,
  tiers: Integers,
  order: Integers,
  nodes: usize,
  pool: Integers,
  poolLength: i32,
): bool {
  let used = start[size]
  for (let p = 0; p < used; p++) pool[p] = neighbours[p]
  for (let head = size; head <= 2 * size; head++) nodeAt(nodes, head).next = nodeAt(nodes, head).previous = head
  let freeCount = 0
  for (let i = 0; i < size; i++) {
    const node = nodeAt(nodes, i)
    node.start = start[i]
    node.room = node.degree = start[i + 1] - start[i]
    node.mark = 0
    if (tiers[i] !== FREE) continue
    enqueue(nodes, i, size + fillScore(node.degree, 0))
    freeCount++
  }
  let placed = 0
  for (let least = size, stamp = 0; placed < freeCount; placed++) {
    while (nodeAt(nodes, least).next >= size) least++
    order[placed] = nodeAt(nodes, least).next
    const pivot = nodeAt(nodes, order[placed])
    dequeue(nodes, pivot)
    for (let k = 0; k < pivot.degree; k++) {
      const i = pool[pivot.start + k]
      if (tiers[i] !== FREE) continue
      const node = nodeAt(nodes, i)
      const needed = node.degree + pivot.degree - 2
      if (needed > node.room) {
        if (used + 2 * needed > poolLength) return false
        for (let p = 0; p < node.degree; p++) pool[used + p] = pool[node.start + p]
        node.start = used
        used += node.room = 2 * needed
      }
      absorb(nodes, pool, node, order[placed], ++stamp)
      const head = size + fillScore(node.degree, pivot.degree - 1)
      dequeue(nodes, node)
      enqueue(nodes, i, head)
      least = min(least, head)
    }
  }
  for (let tier = FREE + 1; tier <= BOUNDARY; tier++) {
    for (let i = 0; i < size; i++) if (tiers[i] === tier) order[placed++] = i
  }
  return true
}

/**
 * Rearranges the free nodes, as `orderNodes` left them, so that each subtree of the elimination tree is one run. The fill
 * stays the same. `scratch` has four entries for each node, and two more.
 */
export function postorder(
  size: i32,
  tiers: Integers,
  order: Integers,
  nodes: usize,
  pool: Integers,
  scratch: Integers,
): void {
  let root = 0
  while (root < size && tiers[order[root]] === FREE) root++
  const before = scratch
  const parent = scratch.from(size)
  const descendants = scratch.from(2 * size)
  const runEnd = scratch.from(3 * size + 1)
  for (let i = 0; i < size; i++) nodeAt(nodes, order[i]).mark = min(i, root)
  for (let i = 0; i <= root; i++) descendants[i] = 0
  for (let i = 0; i < root; i++) {
    const node = nodeAt(nodes, order[i])
    let first = root
    for (let p = node.start; p < node.start + node.degree; p++) first = min(first, nodeAt(nodes, pool[p]).mark)
    before[i] = order[i]
    parent[i] = first
    descendants[first] += descendants[i] + 1
  }
  // Each run is filled from its end: the node, then its children's runs, the last eliminated first.
  runEnd[root] = root
  for (let i = root - 1; i >= 0; i--) {
    runEnd[i] = runEnd[parent[i]] - 1
    order[runEnd[i]] = before[i]
    runEnd[parent[i]] -= descendants[i] + 1
  }
}

/**
 * Sets the positions, the columns' starts, and in `scratch` each column's parent in the elimination tree. A row's blocks
 * are found by climbing that tree from the row's own entries. Returns the number of columns before the boundary.
 */
export function countBlocks(
  size: i32,
  start: Integers,
  neighbours: Integers,
  tiers: Integers,
  order: Integers,
  positionOf: Integers,
  columnStart: Integers,
  scratch: Integers,
): i32 {
  const parent = scratch
  const visitedBy = scratch.from(size)
  let interior = 0
  for (let i = 0; i < size; i++) {
    positionOf[order[i]] = i
    parent[i] = visitedBy[i] = -1
    interior += <i32>(tiers[i] !== BOUNDARY)
  }
  for (let i = 0; i < size; i++) {
    for (let p = start[order[i]]; p < start[order[i] + 1]; p++) {
      for (let k = positionOf[neighbours[p]]; k < i && visitedBy[k] !== i; k = parent[k]) {
        if (parent[k] < 0) parent[k] = i
        visitedBy[k] = i
        columnStart[k + 1] += 1
      }
    }
  }
  for (let j = 0; j < size; j++) columnStart[j + 1] += columnStart[j] + 1
  return interior
}

/** Fills in the rest of the pattern, by the same climbs. `scratch` is as `countBlocks` left it. */
export function listBlocks(
  size: i32,
  interior: i32,
  start: Integers,
  neighbours: Integers,
  order: Integers,
  positionOf: Integers,
  pattern: usize,
  scratch: Integers,
): void {
  const parent = scratch
  const visitedBy = scratch.from(size)
  const next = scratch.from(2 * size)
  const rows = blockRows(pattern)
  for (let i = 0, updates = 0; i < size; i++) {
    visitedBy[i] = -1
    rows[columnStarts(pattern)[i]] = i
    next[i] = columnStarts(pattern)[i] + 1
    for (let p = start[order[i]]; p < start[order[i] + 1]; p++) {
      for (let k = positionOf[neighbours[p]]; k < i && visitedBy[k] !== i; k = parent[k]) {
        visitedBy[k] = i
        if (k < interior) {
          updateColumns(pattern)[updates] = k
          updateBlocks(pattern)[updates++] = next[k]
        }
        rows[next[k]] = i
        next[k] += 1
      }
    }
    updateStarts(pattern)[i + 1] = updates
  }
}
