import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'
import { unlabelled, type Graph, type Grouping } from './graph.ts'

/**
 * Groups each vertex with its best neighbour, rated by edge weight² over the size that the group would have. Groups are
 * connected, so a connected region of the contracted graph is a connected region of this one. None exceeds `maxSize`.
 */
export function groupNeighbours(graph: Graph, maxSize: number, generator: RandomGenerator): Grouping {
  const { arena, record, size } = graph
  const label = unlabelled(graph)
  const order = shuffle(arena.integers(size.length), generator)
  return { label, count: arena.kernel.groupVertices(record, order, maxSize, label, arena.integers(size.length)) }
}

export function randomBelow(limit: number, generator: RandomGenerator): number {
  return (generator.next() >>> 2) % limit
}

/** Fills `order`, which starts as zeros, with its own indices. */
function shuffle(order: Int32Array, generator: RandomGenerator): Int32Array {
  for (let i = 1; i < order.length; i++) {
    const j = randomBelow(i + 1, generator)
    order[i] = order[j]
    order[j] = i
  }
  return order
}
