import { groupSizes, type Graph } from './graph.ts'

export const SIZE_TOLERANCE = 0.2
/** Regions that are all 20% off the even size count as 20% more ties, and at 10% as 5%: the largest sets the pace. */
const UNEVENNESS_COST = 5

export interface SizeBounds {
  even: number
  least: number
  most: number
}

/** Within the tolerance of the even size, or the whole numbers next to it where that is wider. */
export function sizeBounds(busCount: number, regionCount: number): SizeBounds {
  const even = busCount / regionCount
  return {
    even,
    least: Math.min(Math.ceil((1 - SIZE_TOLERANCE) * even), Math.floor(even)),
    most: Math.max(Math.floor((1 + SIZE_TOLERANCE) * even), Math.ceil(even)),
  }
}

/** A graph's vertices shared out among regions, with the figures that judge the split kept up to date. */
export class Split {
  readonly graph: Graph
  readonly region: Int32Array
  readonly regionSize: Int32Array
  readonly bounds: SizeBounds
  /** The weight of the edges between regions. */
  cut = 0
  /** Buses by which the regions are outside their bounds. */
  excess = 0
  /** Holds every vertex that has a neighbour in another region, and some that used to. */
  readonly border: number[] = []
  private readonly inBorder: Uint8Array

  constructor(graph: Graph, region: Int32Array, count: number) {
    const { arena, start, neighbour, weight } = graph
    this.graph = graph
    this.region = region
    this.regionSize = groupSizes(graph, { label: region, count })
    this.inBorder = new Uint8Array(region.length)
    const border = arena.integers(region.length)
    for (const v of border.subarray(0, arena.kernel.listBorder(graph.record, region, border))) {
      this.addToBorder(v)
      for (let e = start[v]; e < start[v + 1]; e++) if (region[neighbour[e]] !== region[v]) this.cut += weight[e] / 2
    }
    const busCount = this.regionSize.reduce((sum, buses) => sum + buses)
    this.bounds = sizeBounds(busCount, count)
    for (const buses of this.regionSize) this.excess += this.outside(buses)
  }

  /** Lower is better. Any excess outweighs any cut. */
  cost(): number {
    const { regionSize, bounds } = this
    let squares = 0
    for (let r = 0; r < regionSize.length; r++) {
      const deviation = regionSize[r] / bounds.even - 1
      squares += deviation * deviation
    }
    return 1e7 * this.excess + this.cut * (1 + (UNEVENNESS_COST * squares) / regionSize.length)
  }

  /** The change in excess if so many buses went from one region to another. */
  excessChange(from: number, to: number, buses: number): number {
    const giver = this.regionSize[from]
    const taker = this.regionSize[to]
    return this.outside(giver - buses) + this.outside(taker + buses) - this.outside(giver) - this.outside(taker)
  }

  move(v: number, to: number): void {
    const { region } = this
    const { size, start, neighbour, weight } = this.graph
    const from = region[v]
    this.excess += this.excessChange(from, to, size[v])
    this.regionSize[from] -= size[v]
    this.regionSize[to] += size[v]
    region[v] = to
    this.addToBorder(v)
    for (let e = start[v]; e < start[v + 1]; e++) {
      const u = neighbour[e]
      if (region[u] === to) this.cut -= weight[e]
      if (region[u] !== from) continue
      this.cut += weight[e]
      this.addToBorder(u)
    }
  }

  private outside(buses: number): number {
    return Math.max(0, buses - this.bounds.most, this.bounds.least - buses)
  }

  private addToBorder(v: number): void {
    if (!this.inBorder[v]) this.border.push(v)
    this.inBorder[v] = 1
  }
}
