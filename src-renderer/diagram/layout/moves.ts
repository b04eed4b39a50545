import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus'
import { BLOCKED, FREE, type Floor } from './floor.ts'

export interface Seat {
  bus: number
  x: number
  y: number
}

/** Uniform on [0, 1). */
export function seededRandom(seed: number): () => number {
  const generator = xoroshiro128plus(seed)
  return () => (generator.next() >>> 0) / 2 ** 32
}

/** A place near the bus or near one of its neighbours. */
export function propose(
  bus: number,
  { placement, rowStep }: Floor,
  neighbours: number[][],
  random: () => number,
): Seat {
  const list = neighbours[bus]
  const kind = random()
  const within = (reach: number): number => Math.round((random() - random()) * reach)
  if (kind < 0.25) return { bus, x: placement.x[bus] + within(4), y: placement.y[bus] }
  const near = kind < 0.5 || list.length === 0 ? bus : list[Math.floor(random() * list.length)]
  return { bus, x: placement.x[near] + within(16), y: placement.y[near] + rowStep * within(2.5) }
}

/** The wish itself, and the bus that it displaces in the place that it leaves; undefined if they do not fit. */
export function seatsFor(wish: Seat, floor: Floor): Seat[] | undefined {
  const home = seatOf(wish.bus, floor)
  floor.lift(wish.bus)
  const other = floor.obstacle(wish.bus, wish.x, wish.y)
  let seats = other === FREE ? [wish] : undefined
  if (other !== FREE && other !== BLOCKED) {
    floor.lift(other)
    floor.put(wish.bus, wish.x, wish.y)
    const shift = [0, -1, 1, -2].find((dx) => floor.obstacle(other, home.x + dx, home.y) === FREE)
    if (shift !== undefined) seats = [wish, { bus: other, x: home.x + shift, y: home.y }]
    floor.lift(wish.bus)
    floor.put(other, floor.placement.x[other], floor.placement.y[other])
  }
  floor.put(home.bus, home.x, home.y)
  return seats
}

export function seatOf(bus: number, { placement }: Floor): Seat {
  return { bus, x: placement.x[bus], y: placement.y[bus] }
}

export function take(seats: Seat[], floor: Floor): void {
  for (const { bus } of seats) floor.lift(bus)
  for (const { bus, x, y } of seats) floor.put(bus, x, y)
}
