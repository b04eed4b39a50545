import FlatQueue from 'flatqueue'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { mean, type Cloud } from './topology.ts'

const MOST_PIVOTS = 48
const SWEEPS = 30

interface Pivot {
  bus: number
  distance: Float64Array
  /** How many buses it stands for. */
  weight: number
}

/**
 * Positions whose distances follow those along a connected network: pivot MDS (Brandes and Pich), refined under a
 * sparse stress model in which each bus feels its neighbours and a few pivots. The longer axis lies along x.
 */
export function stressLayout(neighbours: number[][]): Cloud {
  // Links of a hub are longer, which leaves room for all that meets there.
  const lengths = neighbours.map((list) => list.map((other) => Math.sqrt(list.length + neighbours[other].length)))
  const pivots = choosePivots(neighbours, lengths)
  const cloud = pivotMds(pivots, neighbours.length)
  for (let sweep = 0; sweep < SWEEPS; sweep++) reduceStress(cloud, neighbours, lengths, pivots)
  return cloud
}

function distancesFrom(source: number, neighbours: number[][], lengths: number[][]): Float64Array {
  const distance = new Float64Array(neighbours.length).fill(Infinity)
  const queue = new FlatQueue<number>()
  distance[source] = 0
  queue.push(source, 0)
  while (queue.length > 0) {
    const bus = queue.pop()!
    for (let k = 0; k < neighbours[bus].length; k++) {
      const other = neighbours[bus][k]
      const through = distance[bus] + lengths[bus][k]
      if (through >= distance[other]) continue
      distance[other] = through
      queue.push(other, through)
    }
  }
  return distance
}

/** Each pivot is the bus farthest from those before it. */
function choosePivots(neighbours: number[][], lengths: number[][]): Pivot[] {
  const pivots: Pivot[] = []
  const gap = new Float64Array(neighbours.length).fill(Infinity)
  const nearest = new Int32Array(neighbours.length)
  let next = 0
  while (pivots.length < Math.min(MOST_PIVOTS, neighbours.length)) {
    const distance = distancesFrom(next, neighbours, lengths)
    pivots.push({ bus: next, distance, weight: 0 })
    for (let bus = 0; bus < gap.length; bus++) {
      if (distance[bus] >= gap[bus]) continue
      gap[bus] = distance[bus]
      nearest[bus] = pivots.length - 1
    }
    for (let bus = 0; bus < gap.length; bus++) if (gap[bus] > gap[next]) next = bus
  }
  for (const pivot of nearest) pivots[pivot].weight++
  return pivots
}

/** With C the double-centred squared distances to the pivots, the axes are C v for the leading eigenvectors of CᵀC. */
function pivotMds(pivots: Pivot[], busCount: number): Cloud {
  const columns = pivots.map(({ distance }) => {
    const squared = distance.map((d) => d * d)
    const centre = mean(squared)
    return squared.map((value) => value - centre)
  })
  for (let bus = 0; bus < busCount; bus++) {
    const centre = mean(columns.map((column) => column[bus]))
    for (const column of columns) column[bus] -= centre
  }
  const gram = new Matrix(columns.map((a) => columns.map((b) => dot(a, b))))
  const vectors = new EigenvalueDecomposition(gram, { assumeSymmetric: true }).eigenvectorMatrix
  const [x, y] = [1, 2].map((rank) => {
    const vector = vectors.getColumn(Math.max(0, pivots.length - rank))
    return new Float64Array(busCount).map((_, bus) => columns.reduce((sum, c, p) => sum + c[bus] * vector[p], 0))
  })
  const reach = pivots[0].distance.reduce((a, b) => Math.max(a, b))
  const scale = reach / (3 * Math.sqrt(dot(x, x) / busCount) || 1)
  // Twin buses get the same MDS position; a small offset lets the stress model part them.
  return { x: x.map((v, bus) => v * scale + Math.cos(bus) / 4), y: y.map((v, bus) => v * scale + Math.sin(bus) / 4) }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

/** Stress majorisation, bus by bus: p_i ← Σ w_j (p_j + d_j (p_i − p_j) / |p_i − p_j|) / Σ w_j, with w_j ∝ 1 / d_j². */
function reduceStress({ x, y }: Cloud, neighbours: number[][], lengths: number[][], pivots: Pivot[]): void {
  for (let bus = 0; bus < x.length; bus++) {
    const degree = neighbours[bus].length
    let sumX = 0
    let sumY = 0
    let sumWeight = 0
    for (let k = 0; k < degree + pivots.length; k++) {
      const pivot = k < degree ? undefined : pivots[k - degree]
      const other = pivot ? pivot.bus : neighbours[bus][k]
      if (other === bus) continue
      const wanted = pivot ? pivot.distance[bus] : lengths[bus][k]
      const weight = (pivot ? Math.sqrt(pivot.weight) : 1) / (wanted * wanted)
      const dx = x[bus] - x[other]
      const dy = y[bus] - y[other]
      const stretch = wanted / (Math.sqrt(dx * dx + dy * dy) || 1)
      sumX += weight * (x[other] + stretch * dx)
      sumY += weight * (y[other] + stretch * dy)
      sumWeight += weight
    }
    if (sumWeight === 0) continue
    x[bus] = sumX / sumWeight
    y[bus] = sumY / sumWeight
  }
}

/** The network with every island tied to an outlying bus of the largest, so that it lands beside it. */
export function joinIslands(neighbours: number[][]): number[][] {
  const seen = new Uint8Array(neighbours.length)
  const islands: number[][] = []
  for (let first = 0; first < neighbours.length; first++) {
    if (seen[first]) continue
    const island = [first]
    seen[first] = 1
    for (const bus of island) {
      for (const other of neighbours[bus]) {
        if (!seen[other]) island.push(other)
        seen[other] = 1
      }
    }
    islands.push(island)
  }
  const joined = neighbours.map((list) => [...list])
  const ends = islands.sort((a, b) => b.length - a.length).map((island) => island.at(-1)!)
  // A binary tree keeps many islands in a cluster, where a chain would trail off the sheet.
  for (let k = 1; k < ends.length; k++) {
    joined[ends[k]].push(ends[k >> 1])
    joined[ends[k >> 1]].push(ends[k])
  }
  return joined
}
