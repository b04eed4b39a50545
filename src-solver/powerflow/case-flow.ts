import { buildNetwork } from '../network/build-network.ts'
import { BRANCH, BUS_TYPE, cell, rowOf, type PowerCase } from '../network/case.ts'
import { equipmentNames } from '../network/equipment-names.ts'
import { listOfBuses, prepareGrid } from '../network/grid.ts'
import type { Branch, Network } from '../network/network.ts'
import type { Outage } from '../network/outage.ts'
import { requireUsable } from '../network/validate.ts'
import { ROLE } from './controls.ts'
import { diagnose, type FlowFailure } from './diagnose.ts'
import type { FlowOutcome } from './newton.ts'
import { casePoint, schedulePoint, type FlowRules, type ListedSchedule } from './points.ts'
import { PowerFlow } from './power-flow.ts'
import { stuckRegulators } from './q-limits.ts'
import { solveFromAnyStart } from './start.ts'

/** Without rules: no Q limits, and the reference bus takes the imbalance. */
export interface CaseFlowRequest extends Partial<FlowRules> {
  dcLines: boolean
  /** In place of the case's own dispatch and set points. */
  schedule?: ListedSchedule
  /** The caller has seen to `requireUsable`. */
  checked?: boolean
}

export interface CaseFlow extends FlowOutcome, Partial<FlowFailure> {
  flow: PowerFlow
  warnings: string[]
}

/** The branches that are out of service and that those outages close, where both their buses are in the network. */
function closableBranches(powerCase: PowerCase, network: Network, outages: Outage[], dcLines: boolean): Branch[] {
  const indexOf = new Map(network.buses.map(({ id }, i) => [id, i]))
  const isClosable = (row: number): boolean =>
    cell(powerCase.branch, row - 1, BRANCH.status) === 0 &&
    [BRANCH.from, BRANCH.to].every((end) => indexOf.has(cell(powerCase.branch, row - 1, end)))
  const rows = new Set(outages.flatMap((outage) => outage.closedBranchRows ?? []).filter(isClosable))
  if (!rows.size) return []
  const closed = { ...powerCase, branch: { ...powerCase.branch, data: powerCase.branch.data.slice() } }
  for (const row of rows) rowOf(closed.branch, row - 1)[BRANCH.status] = 1
  requireUsable(closed, { optimisation: false, dcLines })
  return buildNetwork(prepareGrid(closed, { dcLines }).grid).branches.filter(({ row }) => rows.has(row))
}

function movedSlackWarnings(powerCase: PowerCase, flow: PowerFlow): string[] {
  const { buses, generators } = flow.circuit.network
  const { role, referenceOf } = flow.state.setup.controls
  const names = equipmentNames(powerCase)
  const nameOf = (bus: number): string => names.inSentence({ element: 'bus', id: buses[bus].id })
  return buses.flatMap(({ type }, i) => {
    const slack = referenceOf[i]
    if (type !== BUS_TYPE.reference || buses[slack].type === BUS_TYPE.reference || !(role[slack] & ROLE.slack))
      return []
    const unit = generators.find(({ bus }) => bus === slack)
    const taker = unit ? names.inSentence({ element: 'generator', id: unit.row }) : `the DC line at ${nameOf(slack)}`
    return `No unit runs at the reference, ${nameOf(i)}, so ${taker} takes up the imbalance.`
  })
}

function stuckWarnings(powerCase: PowerCase, { state, circuit }: PowerFlow): string[] {
  const ids = stuckRegulators(state).map(({ bus }) => circuit.network.buses[bus].id)
  if (!ids.length) return []
  const where = ids.length > 1 ? listOfBuses(ids) : equipmentNames(powerCase).inSentence({ element: 'bus', id: ids[0] })
  const why =
    state.setup.point.switchBack === false
      ? "That is MATPOWER's rule, which real regulators do not follow: --switch-back releases them."
      : 'They kept switching to and fro.'
  return [
    `The units at ${where} stay at a Q limit although the voltage is on the other side of their set point. ${why}`,
  ]
}

/** Solves the intact grid of a case, ready for those outages. */
export function solveCase(powerCase: PowerCase, request: CaseFlowRequest, outages: Outage[] = []): CaseFlow {
  const { dcLines, schedule, qLimits = false, switchBack, slack = 'reference' } = request
  const rules = { qLimits, switchBack, slack }
  if (!request.checked) requireUsable(powerCase, { optimisation: false, dcLines })
  const { grid, warnings } = prepareGrid(powerCase, { dcLines })
  const network = buildNetwork(grid)
  const point = schedule
    ? schedulePoint(network, schedule, rules)
    : { ...casePoint(network, rules), psseRules: powerCase.psseRules }
  const spares = closableBranches(powerCase, network, outages, dcLines)
  const flow = new PowerFlow(
    { ...network, branches: [...network.branches, ...spares] },
    spares.map((_, k) => network.branches.length + k),
  )
  const { operable, ...outcome } = solveFromAnyStart(flow, point)
  if (!outcome.converged) return { ...outcome, flow, ...diagnose(powerCase, flow, point), warnings }
  if (!operable) {
    warnings.push(
      'The only solution found has a voltage under 0.5 p.u. or over 90° across a branch. It meets the equations, but no grid could run there.',
    )
  }
  return {
    ...outcome,
    flow,
    warnings: [...warnings, ...movedSlackWarnings(powerCase, flow), ...stuckWarnings(powerCase, flow)],
  }
}
