import { clamp, type Placement, type Topology } from './topology.ts'

const TWO_BENDS = 4
/** A link between bars of one row leaves and enters on the same side. */
const U_TURN = 6
const STRETCH = 0.02
export const CROSSING = 12
const THROUGH_BUS = 7

/** Estimates, in cells of line, what the links of a placement will cost to route. */
export class WiringCost {
  private readonly topology: Topology
  private readonly placement: Placement
  private readonly neighbours: number[][]
  private readonly ends: number[] = []
  private readonly linksAt: number[][]
  /** Each link as a straight line: x and y at one end, then at the other. */
  private readonly chords: Float64Array

  constructor(topology: Topology, placement: Placement, neighbours: number[][]) {
    this.topology = topology
    this.placement = placement
    this.neighbours = neighbours
    this.linksAt = neighbours.map(() => [])
    neighbours.forEach((list, bus) => {
      for (const other of list.filter((candidate) => candidate > bus)) {
        for (const end of [bus, other]) this.linksAt[end].push(this.ends.length / 2)
        this.ends.push(bus, other)
      }
    })
    this.chords = new Float64Array(2 * this.ends.length)
    neighbours.forEach((_, bus) => this.moved(bus))
  }

  /** Length and bends of the links at a bus. Bars that overlap in x are joined by a straight drop. */
  length(bus: number): number {
    const { x, y } = this.placement
    const { slots } = this.topology
    let cost = 0
    for (const other of this.neighbours[bus]) {
      const gap = Math.max(0, x[other] - x[bus] - slots[bus] + 1, x[bus] - x[other] - slots[other] + 1)
      const drop = Math.abs(y[bus] - y[other])
      const length = gap + drop
      cost += length + STRETCH * length * length + (drop === 0 ? U_TURN : gap > 0 ? TWO_BENDS : 0)
    }
    return cost
  }

  /** What the links at a bus cross, and what crosses its bar. */
  tangle(bus: number): number {
    const { ends } = this
    let cost = 0
    for (const link of this.linksAt[bus]) {
      const a = ends[2 * link]
      const b = ends[2 * link + 1]
      for (let other = 0; 2 * other < ends.length; other++) {
        if (!this.cross(link, other)) continue
        const c = ends[2 * other]
        const d = ends[2 * other + 1]
        if (c !== a && c !== b && d !== a && d !== b) cost += CROSSING
      }
      for (let other = 0; other < this.linksAt.length; other++) if (this.pierces(link, other)) cost += THROUGH_BUS
    }
    for (let link = 0; 2 * link < ends.length; link++) if (this.pierces(link, bus)) cost += THROUGH_BUS
    return cost
  }

  /** Must follow each move of a bus before `tangle` is asked. */
  moved(bus: number): void {
    const { x, y } = this.placement
    const { slots } = this.topology
    for (const link of this.linksAt[bus]) {
      const a = this.ends[2 * link]
      const b = this.ends[2 * link + 1]
      const middle = (Math.max(x[a], x[b]) + Math.min(x[a] + slots[a], x[b] + slots[b]) - 1) / 2
      const offset = y[a] === y[b] ? 1 : 0
      this.chords[4 * link] = clamp(middle, x[a], x[a] + slots[a] - 1)
      this.chords[4 * link + 1] = y[a] + offset
      this.chords[4 * link + 2] = clamp(middle, x[b], x[b] + slots[b] - 1)
      this.chords[4 * link + 3] = y[b] + offset
    }
  }

  private cross(first: number, second: number): boolean {
    return this.straddles(first, second) && this.straddles(second, first)
  }

  /** Whether the ends of one chord lie on opposite sides of the line through another. */
  private straddles(chord: number, line: number): boolean {
    const c = this.chords
    const x = c[4 * line]
    const y = c[4 * line + 1]
    const dx = c[4 * line + 2] - x
    const dy = c[4 * line + 3] - y
    const start = dx * (c[4 * chord + 1] - y) - dy * (c[4 * chord] - x)
    return start * (dx * (c[4 * chord + 3] - y) - dy * (c[4 * chord + 2] - x)) < 0
  }

  private pierces(link: number, bus: number): boolean {
    const c = this.chords
    const above = this.placement.y[bus] - c[4 * link + 1]
    const below = c[4 * link + 3] - this.placement.y[bus]
    if (above * below <= 0) return false
    const along = c[4 * link] + ((c[4 * link + 2] - c[4 * link]) * above) / (above + below) - this.placement.x[bus]
    return along > -1 && along < this.topology.slots[bus] + this.topology.labelCells[bus]
  }
}
