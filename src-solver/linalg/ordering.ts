import type { Graph } from './graph.ts'

/** When a node is eliminated: by least degree, after all of those, or not at all. */
export const TIER = { free: 0, late: 1, boundary: 2 } as const

/** Nodes in doubly linked lists, one for each degree, first in first out. */
class DegreeQueue {
  private readonly next: Int32Array
  private readonly previous: Int32Array
  private readonly size: number
  private least = 0

  constructor(size: number) {
    this.size = size
    this.next = new Int32Array(2 * size + 1)
    for (let head = size; head <= 2 * size; head++) this.next[head] = head
    this.previous = this.next.slice()
  }

  insert(node: number, degree: number): void {
    const head = this.size + degree
    const last = this.previous[head]
    this.next[last] = this.previous[head] = node
    this.next[node] = head
    this.previous[node] = last
    if (degree < this.least) this.least = degree
  }

  remove(node: number): void {
    this.next[this.previous[node]] = this.next[node]
    this.previous[this.next[node]] = this.previous[node]
  }

  takeLeast(): number {
    while (this.next[this.size + this.least] >= this.size) this.least++
    const node = this.next[this.size + this.least]
    this.remove(node)
    return node
  }
}

/** The graph that elimination leaves. Lists live in one pool, and move to its end when they outgrow their room. */
class EliminationGraph {
  readonly degree: Int32Array
  readonly start: Int32Array
  pool: Int32Array
  private readonly room: Int32Array
  private readonly mark: Int32Array
  private stamp = 0
  private used: number

  constructor({ size, start, neighbours }: Graph) {
    this.used = start[size]
    this.pool = new Int32Array(4 * this.used)
    this.pool.set(neighbours.subarray(0, this.used))
    this.start = start.slice()
    this.degree = new Int32Array(size)
    for (let i = 0; i < size; i++) this.degree[i] = start[i + 1] - start[i]
    this.room = this.degree.slice()
    this.mark = new Int32Array(size)
  }

  /** Replaces `pivot` among the neighbours of `node` with the pivot's own neighbours. */
  absorb(node: number, pivot: number): void {
    this.reserve(node, this.degree[node] + this.degree[pivot] - 2)
    const { pool, mark, start, degree } = this
    const stamp = (mark[node] = ++this.stamp)
    let write = start[node]
    for (let p = write, end = write + degree[node]; p < end; p++) {
      if (pool[p] === pivot) continue
      mark[pool[p]] = stamp
      pool[write++] = pool[p]
    }
    for (let p = start[pivot], end = p + degree[pivot]; p < end; p++) {
      if (mark[pool[p]] !== stamp) pool[write++] = pool[p]
    }
    degree[node] = write - start[node]
  }

  private reserve(node: number, needed: number): void {
    if (needed <= this.room[node]) return
    const room = (this.room[node] = 2 * needed)
    if (this.used + room > this.pool.length) {
      const larger = new Int32Array(2 * (this.used + room))
      larger.set(this.pool)
      this.pool = larger
    }
    this.pool.copyWithin(this.used, this.start[node], this.start[node] + this.degree[node])
    this.start[node] = this.used
    this.used += room
  }
}

/**
 * The nodes in elimination order: minimum degree among the free tier, then the other tiers in node order.
 * Grids are sparse enough that the explicit elimination graph costs less than one factorisation.
 */
export function minimumDegreeOrder(graph: Graph, tiers: ArrayLike<number>): Int32Array {
  const left = new EliminationGraph(graph)
  const queue = new DegreeQueue(graph.size)
  const order = new Int32Array(graph.size)
  let freeCount = 0
  for (let node = 0; node < graph.size; node++) {
    if (tiers[node] !== TIER.free) continue
    queue.insert(node, left.degree[node])
    freeCount++
  }
  let placed = 0
  while (placed < freeCount) {
    const pivot = (order[placed++] = queue.takeLeast())
    for (let k = 0; k < left.degree[pivot]; k++) {
      const node = left.pool[left.start[pivot] + k]
      if (tiers[node] !== TIER.free) continue
      left.absorb(node, pivot)
      queue.remove(node)
      queue.insert(node, left.degree[node])
    }
  }
  for (const tier of [TIER.late, TIER.boundary]) {
    for (let node = 0; node < graph.size; node++) if (tiers[node] === tier) order[placed++] = node
  }
  return order
}
