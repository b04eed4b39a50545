import { Arena } from '../kernel/arena.ts'

/** An undirected graph as adjacency lists, without loops or repeated edges. */
export interface Graph {
  arena: Arena
  size: number
  start: Int32Array
  neighbours: Int32Array
}

/** `ends` holds two nodes an edge. */
export function graphOf(size: number, ends: ArrayLike<number>, arena = new Arena()): Graph {
  const start = arena.integers(size + 1)
  const neighbours = arena.integers(ends.length)
  arena.kernel.listNeighbours(
    size,
    ends.length,
    arena.copyIntegers(ends),
    start,
    neighbours,
    arena.integers(2 * size + 1),
  )
  return { arena, size, start, neighbours }
}

/** Each node's connected component, named by its lowest node. `ends` holds two nodes an edge; with `joins`, only some count. */
export function componentsOf(
  size: number,
  ends: ArrayLike<number>,
  joins?: ArrayLike<number>,
  lower: Int32Array = new Int32Array(size),
): Int32Array {
  for (let i = 0; i < size; i++) lower[i] = i
  for (let e = 0; e < ends.length; e += 2) {
    if (joins && !joins[e >> 1]) continue
    let a = ends[e]
    let b = ends[e + 1]
    while (lower[a] !== a) a = lower[a] = lower[lower[a]]
    while (lower[b] !== b) b = lower[b] = lower[lower[b]]
    if (a < b) lower[b] = a
    else lower[a] = b
  }
  for (let i = 0; i < size; i++) lower[i] = lower[lower[i]]
  return lower
}

/**
 * The edges whose loss parts their ends, each with the nodes that it parts from the lowest of their component. `ends` holds
 * two nodes an edge. Tarjan's search, without recursion.
 */
export function bridgesOf(size: number, ends: ArrayLike<number>): Map<number, Int32Array> {
  const firstEnd = new Int32Array(size).fill(-1)
  const nextEnd = new Int32Array(ends.length)
  for (let e = 0; e < ends.length; e++) {
    nextEnd[e] = firstEnd[ends[e]]
    firstEnd[ends[e]] = e
  }
  const bridges = new Map<number, Int32Array>()
  const enteredBy = new Int32Array(size).fill(-1)
  // The nodes in the order in which they are found; each one's place in it, from 1; and the earliest that its subtree reaches.
  const found = new Int32Array(size)
  const place = new Int32Array(size)
  const reach = new Int32Array(size)
  for (let root = 0, count = 0; root < size; root++) {
    if (place[root]) continue
    place[root] = reach[root] = ++count
    for (let node = root; node !== root || firstEnd[root] >= 0;) {
      const e = firstEnd[node]
      if (e < 0) {
        const parent = ends[enteredBy[node] ^ 1]
        if (reach[node] > place[parent]) bridges.set(enteredBy[node] >> 1, found.subarray(place[node] - 1, count))
        reach[parent] = Math.min(reach[parent], reach[node])
        node = parent
        continue
      }
      firstEnd[node] = nextEnd[e]
      const other = ends[e ^ 1]
      if (!place[other]) {
        found[count] = other
        place[other] = reach[other] = ++count
        enteredBy[other] = e ^ 1
        node = other
      } else if (e !== enteredBy[node]) reach[node] = Math.min(reach[node], place[other])
    }
  }
  return bridges
}
