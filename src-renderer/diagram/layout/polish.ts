import type { Floor } from './floor.ts'
import { propose, seatOf, seatsFor, seededRandom, take, type Seat } from './moves.ts'
import { Router } from './router.ts'
import { reroute, routeLinks } from './routes.ts'
import { sheetOf, type Route, type Topology } from './topology.ts'

/** Tries moves against the router itself, which sees the jogs and blocked tracks that estimates miss. Gives the cost. */
export function polish(floor: Floor, topology: Topology, neighbours: number[][], moves: number): number {
  const { placement } = floor
  const { minX, minY, maxX, maxY } = sheetOf(topology, placement, 0)
  const router = new Router(topology, placement, true)
  const routes = routeLinks(topology, placement, router)
  const random = seededRandom(1)
  const shift = (seats: Seat[]): void => {
    for (const { bus } of seats) router.fence(bus, false)
    take(seats, floor)
    for (const { bus } of seats) router.fence(bus, true)
  }
  const onSheet = ({ bus, x, y }: Seat): boolean =>
    x >= minX - 2 && rightEnd(topology, bus, x) <= maxX && y >= minY && y <= maxY
  for (let move = 0; move < moves && router.work < 1000 * moves; move++) {
    const seats = seatsFor(propose(move % neighbours.length, floor, neighbours, random), floor)
    if (!seats?.every(onSheet)) continue
    const homes = seats.map(({ bus }) => seatOf(bus, floor))
    const disturbed = [...routes.keys()].filter((link) =>
      seats.some((seat) => disturbs(seat, link, routes[link], topology)),
    )
    reroute(disturbed, routes, router, { make: () => shift(seats), undo: () => shift(homes) })
  }
  return routes.reduce((cost, route) => {
    router.occupy(route, -1)
    return cost + router.price(route)
  }, 0)
}

function rightEnd({ slots, labelCells }: Topology, bus: number, x: number): number {
  return x + slots[bus] + labelCells[bus] - 1
}

/** Whether a link ends at the bus, or runs over its new seat. */
function disturbs({ bus, x, y }: Seat, link: number, route: Route, topology: Topology): boolean {
  if (topology.from[link] === bus || topology.to[link] === bus) return true
  for (let leg = 1; leg < route.length; leg++) {
    const a = route[leg - 1]
    const b = route[leg]
    const inColumns = Math.max(a.x, b.x) >= x && Math.min(a.x, b.x) <= rightEnd(topology, bus, x)
    if (inColumns && Math.max(a.y, b.y) >= y - 1 && Math.min(a.y, b.y) <= y + 1) return true
  }
  return false
}
