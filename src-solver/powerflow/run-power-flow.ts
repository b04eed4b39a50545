import type { PowerCase } from '../network/case.ts'
import { RADIANS_PER_DEGREE, type Network } from '../network/network.ts'
import type { BranchResult, DcLineResult } from '../network/operating-point.ts'
import type { Outage } from '../network/outage.ts'
import { branchResults } from './branch-results.ts'
import { solveCase, type CaseFlowRequest } from './case-flow.ts'
import type { FlowFailure } from './diagnose.ts'
import type { FlowState } from './flow-state.ts'
import { emergencyRatings } from './outage-judge.ts'
import { screenOutages, type OutageResult } from './screen-outages.ts'
import { LimitSet, type Violation } from './violations.ts'

export interface PowerFlowRequest extends CaseFlowRequest {
  outage?: Outage
  /** After an outage, a branch's limit is this times RATE_A. Without it: RATE_B, or RATE_A where that is zero. */
  emergency?: number
}

/** The tables hold what is in service and live. Unless it converged, `lossesMw` is null and they are empty. */
export interface PowerFlowResult extends Partial<FlowFailure> {
  status: 'converged' | 'not-converged'
  /** Those of the intact grid. */
  iterations: number
  lossesMw: number | null
  buses: { id: number; vm: number; vaDeg: number }[]
  /** `atQLimit`: the unit has let its voltage go. */
  generators: { row: number; bus: number; pMw: number; qMvar: number; atQLimit?: 'min' | 'max' }[]
  branches: BranchResult[]
  dcLines: DcLineResult[]
  violations: Violation[]
  /** Where an outage was asked for and the intact grid converged. */
  outage?: OutageResult
  warnings: string[]
}

type Tables = Pick<PowerFlowResult, 'lossesMw' | 'buses' | 'generators' | 'branches' | 'dcLines' | 'violations'>

const NO_TABLES: Tables = { lossesMw: null, buses: [], generators: [], branches: [], dcLines: [], violations: [] }

function tablesOf(network: Network, state: FlowState, starBuses?: number[]): Tables {
  const { baseMva, buses, generators } = network
  const { voltagePu, angleRad, generatorP, generatorQ, terminalQ, setup } = state
  const limited = new Map<number, 'min' | 'max'>()
  for (const { sources, atLimit } of setup.controls.regulators) {
    if (atLimit) for (const s of sources) limited.set(s, atLimit > 0 ? 'max' : 'min')
  }
  const terminalP = setup.sourceP.subarray(generators.length)
  const limits = new LimitSet(network, { reactive: 'unit', starBuses })
  return {
    lossesMw: state.lossesPu * baseMva,
    buses: buses
      .map(({ id }, i) => ({ id, vm: voltagePu[i], vaDeg: angleRad[i] / RADIANS_PER_DEGREE }))
      .filter(({ vm }) => !Number.isNaN(vm)),
    generators: generators
      .map(({ row, bus }, g) => ({
        row,
        bus: buses[bus].id,
        pMw: generatorP[g] * baseMva,
        qMvar: generatorQ[g] * baseMva,
        ...(limited.has(g) && { atQLimit: limited.get(g) }),
      }))
      .filter((_, g) => setup.runs[g]),
    branches: branchResults(network, state).filter((_, k) => !Number.isNaN(state.apparent[k])),
    dcLines: network.dcLines
      .map(({ row, from, to }, k) => ({
        row,
        from: buses[from].id,
        to: buses[to].id,
        pFromMw: -terminalP[2 * k] * baseMva,
        pToMw: terminalP[2 * k + 1] * baseMva,
        qFromMvar: terminalQ[2 * k] * baseMva,
        qToMvar: terminalQ[2 * k + 1] * baseMva,
      }))
      .filter((_, k) => setup.runs[generators.length + 2 * k]),
    violations: limits.violationsOf(state),
  }
}

/** The AC power flow of a case, at its own dispatch or at a schedule, intact or after an outage. */
export function runPowerFlow(powerCase: PowerCase, request: PowerFlowRequest): PowerFlowResult {
  const { outage, emergency } = request
  const { starBuses } = powerCase
  const { flow, converged, iterations, message, remedy, warnings } = solveCase(powerCase, request, outage && [outage])
  const { network } = flow.circuit
  if (!converged) return { status: 'not-converged', message, remedy, iterations, ...NO_TABLES, warnings }
  if (!outage) return { status: 'converged', iterations, ...tablesOf(network, flow.state, starBuses), warnings }

  const ratings = emergencyRatings(network, emergency)
  const rerated = { ...network, branches: network.branches.map((branch, k) => ({ ...branch, rating: ratings[k] })) }
  let result!: PowerFlowResult
  screenOutages(flow, [outage], { emergency, starBuses }, (_, judged, state) => {
    const common = { iterations, outage: judged, warnings }
    result = state
      ? { status: 'converged', ...common, ...tablesOf(rerated, state, starBuses) }
      : {
          status: 'not-converged',
          message: 'The power flow has no solution after this outage: the voltages may collapse.',
          ...common,
          ...NO_TABLES,
        }
  })
  return result
}
