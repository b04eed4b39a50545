import type { Arena } from '../../kernel/arena.ts'

/** An undirected graph: the edges of vertex v are `start[v]` up to `start[v + 1]`, and each is listed at both ends. */
export interface Graph {
  /** Holds its arrays, and the labels and regions of its vertices. */
  arena: Arena
  /** The buses that each vertex stands for. */
  size: Int32Array
  start: Int32Array
  neighbour: Int32Array
  weight: Float64Array
  /** The same, as the kernel reads it. */
  record: Int32Array
}

/** A label from 0 to `count` − 1 for each vertex; −1 leaves a vertex out. */
export interface Grouping {
  label: Int32Array
  count: number
}

/** Room for a graph, all zeros. */
export function emptyGraph(arena: Arena, vertexCount: number, mostEdges: number): Graph {
  const [size, start, neighbour] = [vertexCount, vertexCount + 1, mostEdges].map((length) => arena.integers(length))
  const weight = arena.reals(mostEdges)
  const record = arena.copyIntegers([vertexCount, ...[size, start, neighbour, weight].map((array) => array.byteOffset)])
  return { arena, size, start, neighbour, weight, record }
}

export const edgeCountOf = ({ start }: Graph): number => start[start.length - 1]

/** −1 for each vertex. */
export const unlabelled = ({ arena, size }: Graph): Int32Array => arena.integers(size.length).fill(-1)

/** One vertex for each group. Edges inside a group vanish, and parallel ones add up. */
export function contract(graph: Graph, { label, count }: Grouping): Graph {
  const { arena } = graph
  const coarse = emptyGraph(arena, count, edgeCountOf(graph))
  arena.kernel.contractGraph(graph.record, label, coarse.record, arena.integers(label.length + 2 * count))
  return coarse
}

/** The connected components, numbered by their first vertex. */
export function components(graph: Graph): Grouping {
  const { arena, record } = graph
  const label = unlabelled(graph)
  return { label, count: arena.kernel.labelComponents(record, label, arena.integers(label.length)) }
}

/** The buses in each group. */
export function groupSizes({ arena, record }: Graph, { label, count }: Grouping): Int32Array {
  const sizes = arena.integers(count)
  arena.kernel.addGroupSizes(record, label, sizes)
  return sizes
}
