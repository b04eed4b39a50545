import type { Graph } from './graph.ts'

/** A search that has not ended within this many vertices is given up. */
const MAX_VISITS = 300

/** Finds what has to leave a connected region along with a vertex, for the rest to stay connected. */
export class ConnectivityCheck {
  private readonly graph: Graph
  private readonly region: Int32Array
  /** The search that reached each vertex, or −1. */
  private readonly searchOf: Int32Array
  private readonly visited: Int32Array
  /** Searches that have met form a union-find tree; its root counts the vertices that they have yet to expand. */
  private readonly parent: Int32Array
  private readonly pending: Int32Array

  constructor(graph: Graph, region: Int32Array) {
    this.graph = graph
    this.region = region
    this.searchOf = new Int32Array(region.length).fill(-1)
    this.visited = new Int32Array(region.length)
    this.parent = new Int32Array(region.length)
    this.pending = new Int32Array(region.length)
  }

  /**
   * The vertex and the pieces that hang on it alone, or nothing where that would take too long to tell. A search starts
   * at each of its neighbours in the region; searches merge as they meet, until no more than one is still spreading.
   */
  leavingWith(vertex: number): number[] | undefined {
    const { region, searchOf, visited, parent, pending } = this
    const { start, neighbour } = this.graph
    const home = region[vertex]
    let tail = 0
    for (let e = start[vertex]; e < start[vertex + 1]; e++) {
      if (region[neighbour[e]] !== home) continue
      searchOf[neighbour[e]] = parent[tail] = tail
      pending[tail] = 1
      visited[tail++] = neighbour[e]
    }
    let spreading = tail
    for (let head = 0; spreading > 1 && head < MAX_VISITS; head++) {
      const v = visited[head]
      const search = this.root(searchOf[v])
      for (let e = start[v]; e < start[v + 1]; e++) {
        const u = neighbour[e]
        if (u === vertex || region[u] !== home) continue
        if (searchOf[u] < 0) {
          searchOf[u] = search
          pending[search]++
          visited[tail++] = u
          continue
        }
        const other = this.root(searchOf[u])
        if (other === search) continue
        parent[other] = search
        pending[search] += pending[other]
        spreading--
      }
      if (--pending[search] === 0) spreading--
    }
    const leaving = [vertex]
    for (let i = 0; i < tail; i++) {
      if (pending[this.root(searchOf[visited[i]])] === 0) leaving.push(visited[i])
      searchOf[visited[i]] = -1
    }
    return spreading > 1 ? undefined : leaving
  }

  private root(search: number): number {
    while (this.parent[search] !== search) search = this.parent[search]
    return search
  }
}
