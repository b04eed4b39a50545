import FlatQueue from 'flatqueue'
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'
import { randomBelow } from './coarsen.ts'
import { unlabelled, type Graph } from './graph.ts'

/** Connected regions of a connected graph, grown from scattered seeds. The smallest one with room to grow goes next. */
export function growRegions(graph: Graph, count: number, generator: RandomGenerator): Int32Array {
  const { size, start, neighbour, weight } = graph
  const region = unlabelled(graph)
  const regionSize = new Int32Array(count)
  const frontiers = Array.from({ length: count }, () => new FlatQueue<number>())
  const take = (v: number, r: number): void => {
    region[v] = r
    regionSize[r] += size[v]
    for (let e = start[v]; e < start[v + 1]; e++) {
      if (region[neighbour[e]] < 0) frontiers[r].push(neighbour[e], -attachment(neighbour[e], r))
    }
  }
  /** The share of v's edge weight that leads into region r. */
  const attachment = (v: number, r: number): number => {
    let inside = 0
    let total = 0
    for (let e = start[v]; e < start[v + 1]; e++) {
      total += weight[e]
      if (region[neighbour[e]] === r) inside += weight[e]
    }
    return inside / total
  }
  scatteredSeeds(graph, count, generator).forEach(take)
  for (;;) {
    let next = -1
    for (let r = 0; r < count; r++) if (frontiers[r].length && (next < 0 || regionSize[r] < regionSize[next])) next = r
    const v = frontiers[next]?.pop()
    if (v === undefined) return region
    if (region[v] < 0) take(v, next)
  }
}

/** Each seed is drawn with a chance proportional to a vertex's size times its squared hops from the seeds so far. */
function scatteredSeeds({ size, start, neighbour }: Graph, count: number, generator: RandomGenerator): number[] {
  const hops = new Int32Array(size.length).fill(size.length)
  const seeds = [randomBelow(size.length, generator)]
  while (seeds.length < count) {
    const queue = seeds.slice(-1)
    hops[queue[0]] = 0
    for (const v of queue) {
      for (let e = start[v]; e < start[v + 1]; e++) {
        if (hops[neighbour[e]] <= hops[v] + 1) continue
        hops[neighbour[e]] = hops[v] + 1
        queue.push(neighbour[e])
      }
    }
    let total = 0
    for (let v = 0; v < size.length; v++) total += size[v] * hops[v] * hops[v]
    let seed = -1
    for (let rest = randomBelow(total, generator); rest >= 0; rest -= size[seed] * hops[seed] * hops[seed]) seed++
    seeds.push(seed)
  }
  return seeds
}
