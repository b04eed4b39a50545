import { autoPlace } from './auto-place.ts'
import { placeAt, type Positions } from './positions.ts'
import { routeLinks } from './routes.ts'
import type { Placement, Route, Topology } from './topology.ts'

export interface LayoutRequest {
  topology: Topology
  positions: Positions
  /** The automatic placement, where an earlier request has worked it out. */
  automatic?: Placement
}

export interface LayoutStep {
  placement: Placement
  automatic?: Placement
  /** Absent from the first step, which lets a large network be seen while its lines are routed. */
  routes?: Route[]
}

export function* layOut({ topology, positions, automatic }: LayoutRequest): Generator<LayoutStep> {
  const place = (): Placement => (automatic ??= autoPlace(topology))
  const placement = placeAt(topology, positions, place)
  yield { placement, automatic }
  yield { placement, automatic, routes: routeLinks(topology, placement) }
}
