import { componentsOf, type Graph } from '../linalg/graph.ts'
import { BUS_TYPE } from '../network/case.ts'
import type { Network } from '../network/network.ts'

export const ROLE = { pq: 0, pv: 1, slack: 2 } as const

export interface BusRoles {
  role: Uint8Array
  /** For each bus, the first slack bus of its island. */
  slackOf: Int32Array
}

/**
 * MATPOWER's rules: a bus holds its voltage only while a generator runs there, and a DC terminal always does.
 * An island whose reference has none takes its slack at the first PV bus, or else at the first that generates.
 */
export function busRolesOf({ buses, generators, dcLines }: Network, graph: Graph): BusRoles {
  const role = new Uint8Array(buses.length)
  const merit = new Uint8Array(buses.length)
  for (const { from, to } of dcLines) {
    role[from] = role[to] = ROLE.pv
    merit[from] = merit[to] = 1
  }
  for (const { bus } of generators) {
    if (buses[bus].type !== BUS_TYPE.pq) role[bus] = buses[bus].type === BUS_TYPE.reference ? ROLE.slack : ROLE.pv
    merit[bus] = 1 + buses[bus].type
  }
  const islandOf = componentsOf(graph)
  const best = islandOf.slice()
  for (let i = 0; i < buses.length; i++) if (merit[i] > merit[best[islandOf[i]]]) best[islandOf[i]] = i
  const slackOf = islandOf.map((island) => best[island])
  for (const slack of slackOf) role[slack] = ROLE.slack
  return { role, slackOf }
}
