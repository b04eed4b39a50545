import { componentsOf } from '../linalg/graph.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Dispatch } from '../network/dispatch.ts'
import type { Generator, Network } from '../network/network.ts'
import { sumOf } from '../network/quantities.ts'
import { branchEnds } from './circuit.ts'

/** How the units answer a change, in the network's order. */
export interface Response {
  /** Each unit's share of its island's imbalance, change in losses included: P = P₀ + participation × Δ. */
  participation: Float64Array
  /** A bus keeps its voltage if a unit on it holds voltage. Other units keep their Q. */
  holdsVoltage: Uint8Array
}

/** What a power flow is asked. A `Schedule` is one. */
export interface FlowPoint extends Dispatch, Voltages {
  /** What it leaves out is by MATPOWER's rules: the reference takes the imbalance; units off PQ buses hold voltage. */
  response?: Partial<Response>
  /** A bus whose units run out of reactive power lets its voltage go. */
  qLimits?: boolean
  /** False keeps it at that limit, as MATPOWER does, even where it could hold its voltage again; unless there is then no solution. */
  switchBack?: boolean
  /** Units hold the case's set points, at the buses that they regulate. Otherwise each bus holds its `voltagePu`. */
  atSetPoints?: boolean
  /** As in the case. */
  psseRules?: boolean
}

/** Shares in proportion to Pmax − Pmin. Units without a limit share alike, and so do units none of which has a range. */
export function sharesByRange(units: Generator[]): number[] {
  const ranges = units.map(({ p }) => Math.max(0, p.max - p.min) || 0)
  const total = sumOf(ranges)
  const weights = total > 0 && total < Infinity ? ranges : ranges.map((range) => +(range === total))
  const whole = sumOf(weights)
  return weights.map((weight) => weight / whole)
}

/** The response of a schedule that chooses none: shares by Pmax − Pmin in each island, and every unit holds voltage. */
export function defaultResponse(network: Network): Response {
  const { buses, generators } = network
  const islandOf = componentsOf(buses.length, branchEnds(network))
  const participation = new Float64Array(generators.length)
  for (const island of new Set(islandOf)) {
    const units = [...generators.keys()].filter((g) => islandOf[generators[g].bus] === island)
    sharesByRange(units.map((g) => generators[g])).forEach((share, k) => (participation[units[k]] = share))
  }
  return { participation, holdsVoltage: new Uint8Array(generators.length).fill(1) }
}
