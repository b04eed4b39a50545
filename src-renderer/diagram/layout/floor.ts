import { Grid } from './grid.ts'
import { clamp, footprintWidth, ROW_PITCH, type Box, type Placement, type Point, type Topology } from './topology.ts'

export const FREE = -1
export const BLOCKED = -2

/** Which bus holds each cell, so that no two footprints overlap. Buses stand on every `rowStep`th row. */
export class Floor {
  readonly placement: Placement
  private readonly topology: Topology
  readonly rowStep: number
  private readonly depth: number
  private readonly grid: Grid
  private readonly holder: Int32Array

  constructor(topology: Topology, box: Box, rowStep: number) {
    this.topology = topology
    this.rowStep = rowStep
    this.depth = Math.ceil(ROW_PITCH / rowStep)
    this.grid = new Grid({
      minX: Math.floor(box.minX),
      maxX: Math.ceil(box.maxX),
      minY: Math.floor(box.minY / rowStep),
      maxY: Math.ceil(box.maxY / rowStep) + this.depth - 1,
    })
    this.holder = new Int32Array(this.grid.size).fill(FREE)
    this.placement = { x: new Int32Array(topology.slots.length), y: new Int32Array(topology.slots.length) }
  }

  /** The one bus in the way of `bus` at a cell; FREE if there is none, BLOCKED if several or the floor's edge. */
  obstacle(bus: number, x: number, y: number): number {
    const { box } = this.grid
    const width = footprintWidth(this.topology, bus)
    const lane = y / this.rowStep
    if (x < box.minX || x + width - 1 > box.maxX || lane < box.minY || lane + this.depth - 1 > box.maxY) return BLOCKED
    let found = FREE
    for (let down = 0; down < this.depth; down++) {
      const start = this.grid.indexOf(x, lane + down)
      for (let index = start; index < start + width; index++) {
        const holder = this.holder[index]
        if (holder === FREE || holder === found) continue
        if (found !== FREE) return BLOCKED
        found = holder
      }
    }
    return found
  }

  put(bus: number, x: number, y: number): void {
    this.placement.x[bus] = x
    this.placement.y[bus] = y
    this.paint(bus, bus)
  }

  lift(bus: number): void {
    this.paint(bus, FREE)
  }

  /** Puts a bus on the free place nearest to `wish`; false if the floor has none. */
  putNear(bus: number, wish: Point): boolean {
    const { box, width, height } = this.grid
    const x = clamp(Math.round(wish.x), box.minX, box.maxX)
    const y = clamp(Math.round(wish.y / this.rowStep), box.minY, box.maxY) * this.rowStep
    for (let radius = 0; radius <= width + height * this.rowStep; radius++) {
      for (let dy = 0; dy <= radius; dy += this.rowStep) {
        for (let corner = 0; corner < 4; corner++) {
          const atX = x + (corner & 1 ? dy - radius : radius - dy)
          const atY = y + (corner & 2 ? -dy : dy)
          if (this.obstacle(bus, atX, atY) !== FREE) continue
          this.put(bus, atX, atY)
          return true
        }
      }
    }
    return false
  }

  private paint(bus: number, holder: number): void {
    const width = footprintWidth(this.topology, bus)
    for (let down = 0; down < this.depth; down++) {
      const start = this.grid.indexOf(this.placement.x[bus], this.placement.y[bus] / this.rowStep + down)
      for (let index = start; index < start + width; index++) this.holder[index] = holder
    }
  }
}

export interface Seating {
  /** Earlier buses get their wish first. */
  order: number[]
  wish(bus: number): Point
  box: Box
  rowStep: number
}

/** Seats every bus as near its wish as is free, on a floor that grows until they all fit. */
export function seat(topology: Topology, seating: Seating): Floor {
  const { order, wish, box, rowStep } = seating
  const floor = new Floor(topology, box, rowStep)
  if (order.every((bus) => floor.putNear(bus, wish(bus)))) return floor
  const maxX = box.maxX + (box.maxX - box.minX) / 8 + 4
  const maxY = box.maxY + (box.maxY - box.minY) / 8
  return seat(topology, { ...seating, box: { ...box, maxX, maxY } })
}

/** Wide bars are the hardest to fit, and hubs matter most. */
export function widestFirst(topology: Topology): number[] {
  return Array.from(topology.slots.keys()).sort((a, b) => topology.slots[b] - topology.slots[a])
}
