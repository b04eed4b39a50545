import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus'
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'
import { groupNeighbours } from './coarsen.ts'
import { contract, type Graph } from './graph.ts'
import { growRegions } from './grow.ts'
import { refine } from './refine.ts'
import { Split } from './split.ts'

/** Vertices for each region: regions are first grown on a graph this small. */
const COARSEST_VERTICES = 20
/** Vertices for each region: below this, the search is cheap enough to repeat. */
const RESTART_VERTICES = 150
const GROWTHS = 2
/** The largest vertex, as a share of an even region. */
const MAX_VERTEX_SHARE = 1 / 3

interface Search {
  count: number
  maxSize: number
  generator: RandomGenerator
}

/** Each vertex's region, from 0, in a connected graph of at least `count` vertices. The same graph gives the same. */
export function partitionConnected(graph: Graph, count: number): Int32Array {
  const generator = xoroshiro128plus(1)
  generator.jump()
  const search = { count, maxSize: (MAX_VERTEX_SHARE * graph.size.length) / count, generator }
  return multilevelSplit(graph, search, Math.min(2 * count, 12)).region
}

/** Contracts the graph, splits the smaller one, and refines that split on this one. */
function multilevelSplit(graph: Graph, search: Search, restarts: number): Split {
  const { count, maxSize, generator } = search
  const vertices = graph.size.length
  if (restarts > 1 && vertices <= RESTART_VERTICES * count) {
    return bestOf(restarts, () => multilevelSplit(graph, search, 1))
  }
  const groups = vertices > COARSEST_VERTICES * count && groupNeighbours(graph, maxSize, generator)
  if (!groups || groups.count > 0.9 * vertices) {
    return bestOf(GROWTHS, () => refine(new Split(graph, growRegions(graph, count, generator), count)))
  }
  const coarse = multilevelSplit(contract(graph, groups), search, restarts).region
  const region = graph.arena.integers(vertices)
  graph.arena.kernel.inheritRegions(vertices, region, groups.label, coarse)
  return refine(new Split(graph, region, count))
}

/** Tries up to four times as often while the best split is out of its size bounds. */
function bestOf(tries: number, attempt: () => Split): Split {
  let best = attempt()
  for (let tried = 1; tried < (best.excess > 0 ? 4 * tries : tries); tried++) {
    const split = attempt()
    if (split.cost() < best.cost()) best = split
  }
  return best
}
