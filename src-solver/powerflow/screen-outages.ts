import { bridgesOf } from '../linalg/graph.ts'
import type { Limit } from '../network/limits.ts'
import type { Network } from '../network/network.ts'
import { soleElementOf, type Outage } from '../network/outage.ts'
import { branchEnds } from './circuit.ts'
import { cutOffBuses, describeCutOff, sourcesAmong, type CutOff } from './cut-off.ts'
import type { FlowState } from './flow-state.ts'
import { OutageJudge, type Judgement, type OutageViolation, type Recorder, type ScreenOptions } from './outage-judge.ts'
import type { PowerFlow } from './power-flow.ts'
import type { Setup } from './setup.ts'

type Figures = { [Name in Exclude<keyof Judgement, 'unlistedCount'>]: number | null }

/** The figures are null where the power flow diverged, as it also may on a grid that splits. */
export interface OutageResult extends Figures {
  label: string
  /** Of an outage of one branch or one unit. */
  element?: 'branch' | 'generator'
  row?: number
  status: 'solved' | 'diverged' | 'splits'
  cutOff?: CutOff
  /** Overloads, then voltages; of each, the largest in proportion first. */
  violations: OutageViolation[]
  /** The standing violations that are left out of `violations`. */
  unlistedCount: number
}

/** Called in any order, with a state whose arrays the next call uses again. */
type Visitor = (index: number, result: OutageResult, state: FlowState | undefined) => void

const UNSOLVED = { lossesMw: null, lowestVm: null, worstLoading: null, pickupMw: null, unlistedCount: 0 }

/** Each branch in turn; without `splitting`, only those whose loss does not split the grid. */
export function branchOutages(network: Network, { splitting }: { splitting: boolean }): Outage[] {
  const bridges = splitting ? undefined : bridgesOf(network.buses.length, branchEnds(network))
  return network.branches.flatMap(({ row }, k) =>
    bridges?.has(k) ? [] : { label: `Branch ${row}`, branchRows: [row], generatorRows: [] },
  )
}

export function generatorOutages({ generators }: Network): Outage[] {
  return generators.map(({ row }) => ({ label: `Generator ${row}`, branchRows: [], generatorRows: [row] }))
}

function resultOf(outage: Outage, status: OutageResult['status'], judged: Judgement | typeof UNSOLVED): OutageResult {
  const { lossesMw, lowestVm, worstLoading, pickupMw, unlistedCount } = judged
  const result: OutageResult = {
    label: outage.label,
    status,
    lossesMw,
    lowestVm,
    worstLoading,
    pickupMw,
    violations: [],
    unlistedCount,
  }
  return Object.assign(result, soleElementOf(outage))
}

/** Solves the last flow of `flow`, which must have converged on the intact grid, after outages. */
export class OutageScreen {
  readonly judge: OutageJudge
  private readonly flow: PowerFlow
  private readonly outages: Outage[]
  private readonly stars: Set<number>

  constructor(flow: PowerFlow, outages: Outage[], options: ScreenOptions) {
    this.flow = flow
    this.outages = outages
    this.judge = new OutageJudge(flow.circuit, flow.state, options)
    this.stars = new Set(options.starBuses)
  }

  /**
   * The outages from `first` up to `end`. Each one's violations go to `record`, just before it is visited. An island that
   * is cut off and has no solution is given up, so that the rest of the grid is still judged.
   */
  run({ first = 0, end = Infinity, withoutUnits = false }, record: Recorder, visit: Visitor): void {
    const { flow, outages } = this
    const { circuit } = flow
    const alterations = outages.slice(first, end).map((outage) => flow.alterationOf(outage))
    const retried: number[] = []
    const finish = (k: number, state: FlowState | undefined, setup: Setup): void => {
      const cut = cutOffBuses(circuit, setup)
      const islanded = state ? [] : sourcesAmong(circuit, setup, cut)
      if (islanded.length && !retried.includes(k)) {
        alterations[k].lostSources.push(...islanded)
        retried.push(k)
        return
      }
      const cutOff = cut.length ? describeCutOff(circuit, setup, cut, this.stars) : undefined
      const judged = state ? this.judge.judge(first + k, state, record) : UNSOLVED
      const result = resultOf(outages[first + k], cutOff ? 'splits' : state ? 'solved' : 'diverged', judged)
      if (cutOff) result.cutOff = cutOff
      visit(first + k, result, state)
    }
    flow.solveAltered(alterations, finish, { withoutUnits })
    const again = retried.map((k) => alterations[k])
    flow.solveAltered(again, (k, state, setup) => finish(retried[k], state, setup), { withoutUnits })
  }
}

export function violationOf(
  { kind, element, id, limit, unit }: Limit,
  cause: OutageViolation['cause'],
  excess: number,
  baseExcess: number,
): OutageViolation {
  return { kind, element, id, limit, unit, excess, baseExcess, cause }
}

/** All the outages at once, each with its violations. */
export function screenOutages(flow: PowerFlow, outages: Outage[], options: ScreenOptions, visit: Visitor): void {
  const violations: OutageViolation[] = []
  new OutageScreen(flow, outages, options).run(
    {},
    (...found) => violations.push(violationOf(...found)),
    (index, result, state) => visit(index, { ...result, violations: violations.splice(0) }, state),
  )
}
