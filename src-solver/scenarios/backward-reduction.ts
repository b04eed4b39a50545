import { squaredDistance } from './geometry.ts'

export interface Drop {
  dropped: number
  /** The nearest scenario that is still kept. */
  heir: number
  /** The rise in Kantorovich distance. */
  costMw: number
}

/**
 * Simultaneous backward reduction (Heitsch and Römisch) of the scenarios in `rows`, down to a single one.
 *
 * With J dropped, the distance is Σ_{k∈J} p_k min_{j∉J} d(k, j). Dropping l as well sends every scenario whose nearest
 * kept one is l, itself included, to its second nearest, which costs Σ p_k (d(k, second) − d(k, l)). Each step drops
 * the l of least cost.
 */
export function backwardReduction(rows: Float64Array, probability: Float64Array): Drop[] {
  const count = probability.length
  const distance = distanceMatrix(rows, count)
  const kept = Array.from(probability.keys())
  const nearest = Int32Array.from(kept)
  const second = nearest.map((k) => nearestKept(distance, k * count, kept, k))
  const costMw = new Float64Array(count)
  const drops: Drop[] = []
  while (kept.length > 1) {
    costMw.fill(0)
    for (let k = 0; k < count; k++) {
      costMw[nearest[k]] += probability[k] * (distance[k * count + second[k]] - distance[k * count + nearest[k]])
    }
    const [dropped] = kept.splice(cheapestPlace(kept, costMw), 1)
    drops.push({ dropped, heir: second[dropped], costMw: costMw[dropped] })
    for (let k = 0; k < count; k++) {
      if (nearest[k] === dropped) nearest[k] = second[k]
      else if (second[k] !== dropped) continue
      second[k] = nearestKept(distance, k * count, kept, nearest[k])
    }
  }
  return drops
}

function distanceMatrix(rows: Float64Array, count: number): Float64Array {
  const width = rows.length / count
  const distance = new Float64Array(count * count)
  for (let i = 1; i < count; i++) {
    for (let j = 0; j < i; j++) {
      distance[i * count + j] = distance[j * count + i] = Math.sqrt(
        squaredDistance(rows, i * width, rows, j * width, width),
      )
    }
  }
  return distance
}

function nearestKept(distance: Float64Array, rowStart: number, kept: number[], except: number): number {
  let nearest = except
  let least = Infinity
  for (let i = 0; i < kept.length; i++) {
    const j = kept[i]
    if (distance[rowStart + j] < least && j !== except) {
      least = distance[rowStart + j]
      nearest = j
    }
  }
  return nearest
}

/** Ties go to the last, and in `nearestKept` to the first, so that dropping one of many duplicates disturbs no other. */
function cheapestPlace(kept: number[], costMw: Float64Array): number {
  let place = 0
  for (let i = 1; i < kept.length; i++) if (costMw[kept[i]] <= costMw[kept[place]]) place = i
  return place
}
