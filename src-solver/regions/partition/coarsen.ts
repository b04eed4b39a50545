import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'
import type { Graph, Grouping } from './graph.ts'

/**
 * Groups each vertex with its best neighbour, rated by edge weight² over the size that the group would have. Groups are
 * connected, so a connected region of the contracted graph is a connected region of this one. None exceeds `maxSize`.
 */
export function groupNeighbours(graph: Graph, maxSize: number, generator: RandomGenerator): Grouping {
  const { size, start, neighbour, weight } = graph
  const label = new Int32Array(size.length).fill(-1)
  const groupSize = new Int32Array(size.length)
  const order = shuffled(size.length, generator)
  let count = 0
  for (let i = 0; i < order.length; i++) {
    const v = order[i]
    if (label[v] >= 0) continue
    let mate = v
    let bestRating = 0
    for (let e = start[v]; e < start[v + 1]; e++) {
      const u = neighbour[e]
      const joined = size[v] + (label[u] < 0 ? size[u] : groupSize[label[u]])
      const rating = (weight[e] * weight[e]) / (joined * (start[u + 1] - start[u]))
      if (joined <= maxSize && rating > bestRating) {
        bestRating = rating
        mate = u
      }
    }
    if (label[mate] < 0) groupSize[(label[mate] = count++)] = size[mate]
    if (mate !== v) groupSize[(label[v] = label[mate])] += size[v]
  }
  return { label, count }
}

export function randomBelow(limit: number, generator: RandomGenerator): number {
  return (generator.next() >>> 2) % limit
}

function shuffled(count: number, generator: RandomGenerator): Int32Array {
  const order = new Int32Array(count)
  for (let i = 1; i < count; i++) {
    const j = randomBelow(i + 1, generator)
    order[i] = order[j]
    order[j] = i
  }
  return order
}
