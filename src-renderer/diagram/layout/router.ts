import FlatQueue from 'flatqueue'
import { Grid, walk } from './grid.ts'
import { sheetOf, type Placement, type Route, type Topology } from './topology.ts'

/** Tracks around the outermost buses. */
export const SHEET_MARGIN = 6

// Costs, in cells of line.
const BEND = 2.5
const CROSSING = 5
const SHARED_TRACK = 60
const OFF_CENTRE = 0.05

/** How hard a search tries. */
interface Care {
  sharedTrack: number
  /** Overstating the distance left, by this factor, trades a slightly longer route for a far smaller search. */
  haste: number
  mostStates: number
}

const EXACT: Care = { sharedTrack: SHARED_TRACK, haste: 1, mostStates: 6000 }
const BRISK: Care = { sharedTrack: SHARED_TRACK, haste: 2, mostStates: 4000 }
/** For a spot so crowded that the other searches found no way round. */
const RUSHED: Care = { sharedTrack: 12, haste: 7, mostStates: Infinity }

const OPEN = -1
const WALL = -2
const ACROSS = 0
const UPRIGHT = 1

/** A* over states 2 × cell + axis, the axis being that along which the line entered the cell. */
export class Router {
  /** States settled so far: a measure of time that is the same on every machine. */
  work = 0
  private readonly topology: Topology
  private readonly placement: Placement
  private readonly thorough: boolean
  private readonly grid: Grid
  /** OPEN, WALL, or the bus whose port the cell is. */
  private readonly owner: Int32Array
  /** Lines in each state; a corner counts on both axes. */
  private readonly lines: Uint16Array
  private readonly cost: Float32Array
  private readonly previous: Int32Array
  /** `visit` once a state is reached in the current search, `visit + 1` once it is settled. */
  private readonly mark: Int32Array
  private readonly queue = new FlatQueue<number>()
  private visit = 0
  private haste = 1
  private goal = { left: 0, right: 0, row: 0 }

  constructor(topology: Topology, placement: Placement, thorough: boolean) {
    this.topology = topology
    this.placement = placement
    this.thorough = thorough
    const grid = (this.grid = new Grid(sheetOf(topology, placement, SHEET_MARGIN)))
    this.owner = new Int32Array(grid.size).fill(WALL)
    this.lines = new Uint16Array(2 * grid.size)
    this.cost = new Float32Array(2 * grid.size)
    this.previous = new Int32Array(2 * grid.size)
    this.mark = new Int32Array(2 * grid.size)
    for (let row = 1; row < grid.height - 1; row++) {
      this.owner.fill(OPEN, row * grid.width + 1, (row + 1) * grid.width - 1)
    }
    topology.slots.forEach((_, bus) => this.fence(bus, true))
  }

  /** Closes a bus's cells to other lines, or opens them again. */
  fence(bus: number, closed: boolean): void {
    const { grid, placement, topology } = this
    const slots = topology.slots[bus]
    const bar = grid.indexOf(placement.x[bus], placement.y[bus])
    this.owner.fill(closed ? WALL : OPEN, bar, bar + slots + topology.labelCells[bus])
    for (const ports of [bar - grid.width, bar + grid.width]) this.owner.fill(closed ? bus : OPEN, ports, ports + slots)
  }

  /** The cost of a route that is not laid, among those that are. */
  price(route: Route): number {
    let cost = 0
    walk(route, (x, y, step, isCorner) => {
      const state = 2 * this.grid.indexOf(x, y) + (step.x === 0 ? UPRIGHT : ACROSS)
      const [along, across] = [this.lines[state], this.lines[state ^ 1]]
      cost += 1 + (isCorner ? BEND : 0) + (along || (isCorner && across) ? SHARED_TRACK : across ? CROSSING : 0)
    })
    return cost
  }

  occupy(route: Route, change: 1 | -1): void {
    walk(route, (x, y, step, isCorner) => {
      const cell = this.grid.indexOf(x, y)
      if (isCorner || step.x !== 0) this.lines[2 * cell + ACROSS] += change
      if (isCorner || step.y !== 0) this.lines[2 * cell + UPRIGHT] += change
    })
  }

  search(link: number): Route {
    const from = this.topology.from[link]
    const to = this.topology.to[link]
    if (from === to) return []
    return (
      (this.thorough && this.attempt(from, to, EXACT)) ||
      this.attempt(from, to, BRISK) ||
      this.attempt(from, to, RUSHED)!
    )
  }

  private attempt(from: number, to: number, { sharedTrack, haste, mostStates }: Care): Route | undefined {
    const { grid, owner, lines, mark, queue } = this
    const mostWork = this.work + mostStates
    this.haste = haste
    this.begin(from, to)
    while (this.work < mostWork) {
      const state = queue.pop()!
      if (mark[state] > this.visit) continue
      mark[state] = this.visit + 1
      this.work++
      const cell = state >> 1
      if (owner[cell] === to) return this.trace(state, from, to)
      for (let direction = 0; direction < 4; direction++) {
        const axis = direction >> 1
        const next = cell + (direction & 1 ? 1 : -1) * (axis === UPRIGHT ? grid.width : 1)
        const turns = axis !== (state & 1)
        if (turns && owner[cell] === from) continue
        let cost = this.cost[state] + 1
        if (owner[next] === OPEN) {
          cost += lines[2 * next + axis] ? sharedTrack : lines[2 * next + 1 - axis] ? CROSSING : 0
        } else if (owner[next] === to && axis === UPRIGHT && !lines[2 * next + UPRIGHT]) {
          cost += this.offCentre(to, next)
        } else continue
        if (turns) cost += lines[2 * cell] || lines[2 * cell + 1] ? BEND + sharedTrack : BEND
        this.reach(2 * next + axis, cost, state)
      }
    }
    return undefined
  }

  /** Starts from every free port. There is always one, since a bar has a port for each connection. */
  private begin(from: number, to: number): void {
    const { grid, placement, topology } = this
    const left = placement.x[to] - grid.box.minX
    this.goal = { left, right: left + topology.slots[to] - 1, row: placement.y[to] - grid.box.minY }
    this.visit += 2
    this.queue.clear()
    for (let slot = 0; slot < topology.slots[from]; slot++) {
      for (const side of [-1, 1]) {
        const port = grid.indexOf(placement.x[from] + slot, placement.y[from] + side)
        if (!this.lines[2 * port + UPRIGHT]) this.reach(2 * port + UPRIGHT, this.offCentre(from, port), -1)
      }
    }
  }

  private offCentre(bus: number, port: number): number {
    const slot = (port % this.grid.width) + this.grid.box.minX - this.placement.x[bus]
    return OFF_CENTRE * Math.abs(slot - (this.topology.slots[bus] - 1) / 2)
  }

  private reach(state: number, cost: number, previous: number): void {
    if (this.mark[state] > this.visit || (this.mark[state] === this.visit && this.cost[state] <= cost)) return
    this.mark[state] = this.visit
    this.cost[state] = cost
    this.previous[state] = previous
    const { left, right, row } = this.goal
    const y = Math.floor((state >> 1) / this.grid.width)
    const x = (state >> 1) - y * this.grid.width
    const gap = Math.max(0, left - x, x - right)
    const distance = gap + Math.abs(Math.abs(y - row) - 1)
    const bends = (state & 1) === ACROSS ? 1 : gap > 0 ? 2 : 0
    this.queue.push(state, cost + this.haste * distance + BEND * bends)
  }

  private trace(last: number, from: number, to: number): Route {
    const route = [{ x: this.grid.pointOf(last >> 1).x, y: this.placement.y[to] }]
    let state = last
    for (; this.previous[state] >= 0; state = this.previous[state]) {
      const before = this.previous[state]
      if ((before & 1) !== (state & 1)) route.push(this.grid.pointOf(before >> 1))
    }
    route.push({ x: this.grid.pointOf(state >> 1).x, y: this.placement.y[from] })
    return route.reverse()
  }
}
