import type { Floor } from './floor.ts'
import { propose, seatOf, seatsFor, seededRandom, take, type Seat } from './moves.ts'
import type { Topology } from './topology.ts'
import { CROSSING, WiringCost } from './wiring-cost.ts'

export interface Effort {
  moves: number
  /** The starting temperature, in cells of line. */
  heat: number
  /** Counting crossings takes time in proportion to the network's size for each move. */
  untangle: boolean
  seed: number
}

const FINAL_HEAT = 0.3

/** Shortens, straightens and untangles the links by simulated annealing: a bus moves, or swaps with the one in its way. */
export function anneal(floor: Floor, topology: Topology, neighbours: number[][], effort: Effort): void {
  const random = seededRandom(effort.seed)
  const wiring = new WiringCost(topology, floor.placement, neighbours)
  for (let move = 0; move < effort.moves; move++) {
    const heat = effort.heat * (FINAL_HEAT / effort.heat) ** (move / effort.moves)
    const wish = propose(move % neighbours.length, floor, neighbours, random)
    const allowance = -heat * Math.log(1 - random())
    const seats = seatsFor(wish, floor)
    if (seats) tryMove(seats, allowance, floor, wiring, effort.untangle)
  }
}

function tryMove(seats: Seat[], allowance: number, floor: Floor, wiring: WiringCost, untangle: boolean): void {
  const homes = seats.map(({ bus }) => seatOf(bus, floor))
  const length = (): number => seats.reduce((sum, { bus }) => sum + wiring.length(bus), 0)
  const tangle = (): number => seats.reduce((sum, { bus }) => sum + wiring.tangle(bus), 0)
  const redraw = (): void => seats.forEach(({ bus }) => wiring.moved(bus))

  let rise = -length()
  take(seats, floor)
  rise += length()
  // A move that is much longer seldom saves enough crossings to be worth counting them.
  const counting = untangle && rise < allowance + 2 * CROSSING
  if (counting) {
    take(homes, floor)
    const before = tangle()
    if (rise - before > allowance) return
    take(seats, floor)
    redraw()
    rise += tangle() - before
  }
  if (rise <= allowance) return
  take(homes, floor)
  if (counting) redraw()
}
