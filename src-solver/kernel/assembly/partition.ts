// The passes of regions/partition that visit every bus or branch.
import { Integers, Reals } from './arrays'

/** See regions/partition/graph.ts. */
@unmanaged
class Graph {
  vertexCount!: i32
  size!: Integers
  start!: Integers
  neighbour!: Integers
  weight!: Reals
}

/** Lists each line at both of its `ends`, of which there are two a line; −1 leaves it out. Each vertex is one bus. */
export function listLines(graph: Graph, endCount: i32, ends: Integers, weights: Reals): void {
  const start = graph.start
  for (let end = 0; end < endCount; end++) if (ends[end] >= 0) start[ends[end]] += 1
  // Each entry marks the end of its vertex's edges, and moves back to their start as they are filled in.
  for (let v = 0; v < graph.vertexCount; v++) {
    start[v + 1] += start[v]
    graph.size[v] = 1
  }
  for (let end = 0; end < endCount; end++) {
    if (ends[end] < 0) continue
    const edge = start[ends[end]] - 1
    start[ends[end]] = edge
    graph.neighbour[edge] = ends[end ^ 1]
    graph.weight[edge] = weights[end >> 1]
  }
}

/** weight = √(weight / unit), from 1 to `most`, in whole quarters so that sums of weights are exact. */
export function weighEdges(count: i32, weight: Reals, unit: f64, most: f64): void {
  for (let e = 0; e < count; e++) weight[e] = min(max(floor(4 * sqrt(weight[e] / unit) + 0.5) / 4, 1), most)
}

/** `scratch` has a zero for each vertex of `fine`, and two for each of `coarse`. Its entries count from 1. */
export function contractGraph(fine: Graph, label: Integers, coarse: Graph, scratch: Integers): void {
  const firstMember = scratch
  const latestEdgeTo = firstMember.from(coarse.vertexCount)
  const nextMember = latestEdgeTo.from(coarse.vertexCount)
  for (let v = 0; v < fine.vertexCount; v++) {
    if (label[v] < 0) continue
    nextMember[v] = firstMember[label[v]]
    firstMember[label[v]] = v + 1
    coarse.size[label[v]] += fine.size[v]
  }
  for (let group = 0, edges = 0; group < coarse.vertexCount; group++) {
    for (let v = firstMember[group] - 1; v >= 0; v = nextMember[v] - 1) {
      for (let e = fine.start[v]; e < fine.start[v + 1]; e++) {
        const other = label[fine.neighbour[e]]
        if (other === group || other < 0) continue
        if (latestEdgeTo[other] <= coarse.start[group]) {
          coarse.neighbour[edges++] = other
          latestEdgeTo[other] = edges
        }
        coarse.weight[latestEdgeTo[other] - 1] += fine.weight[e]
      }
    }
    coarse.start[group + 1] = edges
  }
}

/** Takes the vertices in `order`. `label` starts at −1 and `groupSize` at 0. Returns the number of groups. */
export function groupVertices(graph: Graph, order: Integers, maxSize: f64, label: Integers, groupSize: Integers): i32 {
  const size = graph.size
  const start = graph.start
  let count = 0
  for (let i = 0; i < graph.vertexCount; i++) {
    const v = order[i]
    if (label[v] >= 0) continue
    let mate = v
    let bestRating: f64 = 0
    for (let e = start[v]; e < start[v + 1]; e++) {
      const u = graph.neighbour[e]
      const joined = <f64>(size[v] + (label[u] < 0 ? size[u] : groupSize[label[u]]))
      const rating = (graph.weight[e] * graph.weight[e]) / (joined * (start[u + 1] - start[u]))
      if (joined <= maxSize && rating > bestRating) {
        bestRating = rating
        mate = u
      }
    }
    if (label[mate] < 0) {
      groupSize[count] = size[mate]
      label[mate] = count++
    }
    if (mate === v) continue
    label[v] = label[mate]
    groupSize[label[v]] += size[v]
  }
  return count
}

/** Numbers the connected components by their first vertex, and returns their count. `label` starts at −1. */
export function labelComponents(graph: Graph, label: Integers, stack: Integers): i32 {
  let count = 0
  for (let root = 0; root < graph.vertexCount; root++) {
    if (label[root] >= 0) continue
    label[root] = count
    stack[0] = root
    for (let height = 1; height > 0;) {
      const v = stack[--height]
      for (let e = graph.start[v]; e < graph.start[v + 1]; e++) {
        const u = graph.neighbour[e]
        if (label[u] >= 0) continue
        label[u] = count
        stack[height++] = u
      }
    }
    count++
  }
  return count
}

/** Adds each vertex's buses to the size of its group. */
export function addGroupSizes(graph: Graph, label: Integers, sizes: Integers): void {
  for (let v = 0; v < graph.vertexCount; v++) sizes[label[v]] += graph.size[v]
}

/** Lists the vertices that have a neighbour in another region, and returns their count. */
export function listBorder(graph: Graph, region: Integers, border: Integers): i32 {
  let count = 0
  for (let v = 0; v < graph.vertexCount; v++) {
    let e = graph.start[v]
    while (e < graph.start[v + 1] && region[graph.neighbour[e]] === region[v]) e++
    if (e < graph.start[v + 1]) border[count++] = v
  }
  return count
}

/** Gives each vertex the region of its group. */
export function inheritRegions(count: i32, region: Integers, label: Integers, ofGroup: Integers): void {
  for (let v = 0; v < count; v++) region[v] = ofGroup[label[v]]
}
