import { components, contract, type Graph, groupSizes, unlabelled } from './graph.ts'
import { partitionConnected } from './multilevel.ts'

/**
 * Each vertex's region, from 0, in a graph of at least `count` vertices. Islands get regions in proportion to their
 * size, and an island too small for one of its own joins the smallest region.
 */
export function partitionIslands(graph: Graph, count: number): Int32Array {
  const islands = components(graph)
  if (islands.count === 1) return partitionConnected(graph, count)
  const sizes = groupSizes(graph, islands)
  const shares = apportion(sizes, count)
  const members = Array.from(sizes, (): number[] => [])
  islands.label.forEach((island, v) => members[island].push(v))
  const region = graph.arena.integers(graph.size.length)
  const regionSize = new Int32Array(count)
  let nextRegion = 0
  for (const island of [...sizes.keys()].sort((a, b) => shares[b] - shares[a] || sizes[b] - sizes[a])) {
    const first = shares[island] ? nextRegion : regionSize.indexOf(Math.min(...regionSize))
    const parts = shares[island] > 1 ? partitionConnected(subgraph(graph, members[island]), shares[island]) : undefined
    members[island].forEach((v, i) => regionSize[(region[v] = first + (parts?.[i] ?? 0))]++)
    nextRegion += shares[island]
  }
  return region
}

/** Sainte-Laguë: each region in turn goes to the island with the largest size / (regions + ½). */
function apportion(sizes: Int32Array, count: number): Int32Array {
  const shares = new Int32Array(sizes.length)
  const claim = (island: number): number =>
    shares[island] < sizes[island] ? sizes[island] / (shares[island] + 0.5) : 0
  for (let given = 0; given < count; given++) {
    shares[sizes.reduce((best, _, island) => (claim(island) > claim(best) ? island : best), 0)]++
  }
  return shares
}

function subgraph(graph: Graph, vertices: number[]): Graph {
  const label = unlabelled(graph)
  vertices.forEach((v, i) => (label[v] = i))
  return contract(graph, { label, count: vertices.length })
}
