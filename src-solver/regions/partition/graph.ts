/** An undirected graph: the edges of vertex v are `start[v]` up to `start[v + 1]`, and each is listed at both ends. */
export interface Graph {
  /** The buses that each vertex stands for. */
  size: Int32Array
  start: Int32Array
  neighbour: Int32Array
  weight: Float64Array
}

/** A label from 0 to `count` − 1 for each vertex; −1 leaves a vertex out. */
export interface Grouping {
  label: Int32Array
  count: number
}

/** One vertex for each group. Edges inside a group vanish, and parallel ones add up. */
export function contract(graph: Graph, { label, count }: Grouping): Graph {
  const firstMember = new Int32Array(count).fill(-1)
  const nextMember = new Int32Array(label.length)
  const size = new Int32Array(count)
  for (let v = 0; v < label.length; v++) {
    if (label[v] < 0) continue
    nextMember[v] = firstMember[label[v]]
    firstMember[label[v]] = v
    size[label[v]] += graph.size[v]
  }
  const start = new Int32Array(count + 1)
  const neighbour = new Int32Array(graph.neighbour.length)
  const weight = new Float64Array(graph.neighbour.length)
  const latestEdgeTo = new Int32Array(count).fill(-1)
  let edges = 0
  for (let group = 0; group < count; group++) {
    for (let v = firstMember[group]; v >= 0; v = nextMember[v]) {
      for (let e = graph.start[v], end = graph.start[v + 1]; e < end; e++) {
        const other = label[graph.neighbour[e]]
        if (other === group || other < 0) continue
        if (latestEdgeTo[other] < start[group]) {
          latestEdgeTo[other] = edges
          neighbour[edges++] = other
        }
        weight[latestEdgeTo[other]] += graph.weight[e]
      }
    }
    start[group + 1] = edges
  }
  return { size, start, neighbour: neighbour.subarray(0, edges), weight: weight.subarray(0, edges) }
}

/** The connected components, numbered by their first vertex. */
export function components({ size, start, neighbour }: Graph): Grouping {
  const label = new Int32Array(size.length).fill(-1)
  const stack = new Int32Array(size.length)
  let count = 0
  for (let root = label.indexOf(-1); root >= 0; root = label.indexOf(-1, root)) {
    label[root] = count
    stack[0] = root
    for (let height = 1; height > 0;) {
      const v = stack[--height]
      for (let e = start[v]; e < start[v + 1]; e++) {
        if (label[neighbour[e]] >= 0) continue
        label[neighbour[e]] = count
        stack[height++] = neighbour[e]
      }
    }
    count++
  }
  return { label, count }
}

/** The buses in each group. */
export function groupSizes(graph: Graph, { label, count }: Grouping): Int32Array {
  const sizes = new Int32Array(count)
  for (let v = 0; v < label.length; v++) sizes[label[v]] += graph.size[v]
  return sizes
}
