import { listOfBuses } from '../../network/grid.ts'
import type { Network } from '../../network/network.ts'
import type { Totals } from '../../opf/read-result.ts'
import { Uncertainty } from '../../opf/uncertainty.ts'
import type { RegionResult } from '../../regions/region-protocol.ts'
import type { ScenarioSet } from '../../network/scenario-set.ts'
import type { BindingLimit, LikelyViolation } from '../../network/limits.ts'
import type { OperatingPoint } from '../../network/operating-point.ts'
import { operatingPoint, withResponse } from '../describe-result.ts'
import type { OwnAccount } from './margin-operations.ts'
import type { EndVoltage, JointFormulation } from './operations.ts'
import type { RegionPart } from './part.ts'

/** A price this near the penalty has reached it, for all that a distributed solve can tell. */
const REACHED = 1 - 1e-3

export const OWN_UNAVAILABLE = [
  'The split of prices into energy, loss and congestion is unavailable: it needs the whole network.',
  'LOSP and the verdict are of the whole network. The coordinator has them, where the power flows were run.',
]

/** One region's share of a solve. What only the whole network or a neighbour could tell is NaN. */
export interface OwnSolution extends OperatingPoint, Omit<Totals, 'reserveCost'> {
  penalty: number | null
  /** Over all the region's scenarios, where it has drawn any. */
  unreducedShedMw: number | null
  bindingLimits: BindingLimit[]
  /** In the power flows across regions, where those were run: on fresh scenarios, or else on the study's. */
  violations?: LikelyViolation[]
}

/** What an operator keeps of a run. */
export interface OwnResult extends OwnSolution {
  study: string
  region: number
  scenarioCount: number
  unreducedCount: number
  baseline?: OwnSolution
  /** Of a schedule with margins. */
  unheldLimits?: OwnAccount['unheld']
  warnings: string[]
}

interface Solved {
  formulation: JointFormulation
  result: RegionResult
  totals: Totals
  farEnds: EndVoltage[]
  all?: ScenarioSet
}

export function describeOwnSolution(network: Network, part: RegionPart, solved: Solved): OwnSolution {
  const { formulation, result, totals, farEnds, all } = solved
  const { baseMva, buses, ownBusCount } = network
  const [state] = result.states
  const far = buses.slice(ownBusCount).map(({ id }) => farEnds.find((end) => end.id === id))
  const ownQ = (end: 'from' | 'to', q: Float64Array): Float64Array =>
    q.map((value, k) => (network.dcLines[k][end] < ownBusCount ? value : NaN))
  const point = operatingPoint(
    { network, regionOf: part.regionOfBus },
    {
      ...state,
      voltagePu: Float64Array.from([...state.voltagePu, ...far.map((end) => end?.voltagePu ?? NaN)]),
      angleRad: Float64Array.from([...state.angleRad, ...far.map((end) => end?.angleRad ?? NaN)]),
      dcQFrom: ownQ('from', state.dcQFrom),
      dcQTo: ownQ('to', state.dcQTo),
    },
  )
  return {
    totalCost: totals.totalCost,
    generationCost: totals.generationCost,
    expectedShedMw: totals.expectedShedMw,
    penalty: 'penalty' in formulation ? formulation.penalty : null,
    unreducedShedMw: all ? new Uncertainty(network, all).expectedShed(state) * baseMva : null,
    ...point,
    buses: point.buses.slice(0, ownBusCount),
    bindingLimits: result.bindingLimits.toSorted((a, b) => b.shadowPrice - a.shadowPrice),
  }
}

/** A schedule with margins: how its units respond, and the limits that it could not hold. It sheds no load. */
export function withAccount(result: OwnResult, account: OwnAccount, baseMva: number): OwnResult {
  const { sampleCount, unheld } = account
  const generators = withResponse(result.generators, account, baseMva)
  return {
    ...{ ...result, generators, scenarioCount: sampleCount, unreducedCount: sampleCount, unreducedShedMw: null },
    baseline: result.baseline && { ...result.baseline, unreducedShedMw: null },
    unheldLimits: unheld.toSorted((a, b) => b.probability - a.probability),
  }
}

export function busesAtPenalty({ buses, penalty }: Pick<OwnSolution, 'buses' | 'penalty'>): number[] {
  return buses.filter(({ loadMw, lmp }) => penalty && loadMw > 0 && lmp >= REACHED * penalty).map(({ id }) => id)
}

export function penaltyWarnings(solution: OwnSolution): string[] {
  const dear = busesAtPenalty(solution)
  if (!dear.length) return []
  return [`The price reaches the penalty at ${listOfBuses(dear)}, so the schedule sheds forecast load there.`]
}
