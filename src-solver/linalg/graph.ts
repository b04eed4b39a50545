/** An undirected graph as adjacency lists, without loops or repeated edges. */
export interface Graph {
  size: number
  start: Int32Array
  neighbours: Int32Array
}

/** `ends` holds two nodes an edge. */
export function graphOf(size: number, ends: ArrayLike<number>): Graph {
  const next = new Int32Array(size + 1)
  for (let e = 0; e < ends.length; e++) next[ends[e] + 1]++
  for (let i = 0; i < size; i++) next[i + 1] += next[i]
  const neighbours = new Int32Array(ends.length)
  for (let e = 0; e < ends.length; e++) neighbours[next[ends[e]]++] = ends[e ^ 1]

  const start = new Int32Array(size + 1)
  const seenFrom = new Int32Array(size).fill(-1)
  for (let i = 0, read = 0, write = 0; i < size; i++) {
    for (seenFrom[i] = i; read < next[i]; read++) {
      const other = neighbours[read]
      if (seenFrom[other] === i) continue
      seenFrom[other] = i
      neighbours[write++] = other
    }
    start[i + 1] = write
  }
  return { size, start, neighbours }
}

/** Each node's connected component, named by its lowest node. */
export function componentsOf({ size, start, neighbours }: Graph): Int32Array {
  const component = new Int32Array(size).fill(-1)
  const stack = new Int32Array(size)
  for (let root = 0; root < size; root++) {
    if (component[root] >= 0) continue
    component[root] = stack[0] = root
    for (let top = 1; top > 0;) {
      const node = stack[--top]
      for (let p = start[node]; p < start[node + 1]; p++) {
        if (component[neighbours[p]] >= 0) continue
        component[neighbours[p]] = root
        stack[top++] = neighbours[p]
      }
    }
  }
  return component
}
