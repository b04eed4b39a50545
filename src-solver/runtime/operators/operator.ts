import { buildNetwork } from '../../network/build-network.ts'
import { BUS_TYPE, rowOf } from '../../network/case.ts'
import type { Schedule } from '../../network/dispatch.ts'
import { countViolations, type ViolationCounts } from '../../network/violation-counts.ts'
import type { Grid } from '../../network/grid.ts'
import type { Network } from '../../network/network.ts'
import { InputError } from '../../network/problems.ts'
import { WorkerLink } from '../../regions/worker-link.ts'
import { applyForecasts, selectScenarios, type ScenarioSelection } from '../../scenarios/prepare.ts'
import type { WorkerHandle } from '../../regions/messages.ts'
import type { ElementTables } from '../../opf/model.ts'
import type { Limit } from '../../network/limits.ts'
import { algebraOf } from '../../opf/formulations.ts'
import type { ScenarioSettings } from '../../scenarios/settings.ts'
import type { RegionWorker } from '../crew.ts'
import { Conversation, ProtocolFault } from './conversation.ts'
import { isMarginOperation, type MarginOperations, type OwnAccount } from './margin-operations.ts'
import { AT_FORECAST } from './operations.ts'
import type { AnswerOf, EndVoltage, JointFormulation, OperationName, RequestOf } from './operations.ts'
import {
  busesAtPenalty,
  describeOwnSolution,
  penaltyWarnings,
  withAccount,
  type OwnResult,
  type OwnSolution,
} from './own-result.ts'
import type { RegionData, RegionFlows } from './region-flows.ts'
import type { RegionPart } from './part.ts'
import { acEnds, tiesOf, type Tie } from './ties.ts'

/** Its worker is a region's, which is given its own data too if it is to run power flows. */
type OperatorWorker = RegionWorker & { loadFlows(data: RegionData): void } & {
  [Name in 'operate' | 'flows' | 'violations' as `flows.${Name}`]: RegionFlows[Name]
} & Record<`margins.${keyof MarginOperations}`, (request: never) => unknown>

const NEWTON_DISCLOSURE =
  'The newton method has told the coordinator how this region responds at its ties. More can be inferred from that ' +
  "than from ADMM's rounds. --admm-only refuses such runs."

const FLOWS_DISCLOSURE =
  'The power flows have told the coordinator the voltages at the ties in each scenario, and how they respond. ' +
  '--no-power-flows declines them.'

/** What an operator decides for itself. */
export interface OperatorChoices {
  /** For its scenario table, its σ by area and by bus, and its wind and solar units. */
  settings: ScenarioSettings
  /** These replace the coordinator's. */
  plan: Partial<Pick<RequestOf<'draw'>, 'sigma' | 'seed'>>
  allowsNewton: boolean
  /** The power flows across regions, which judge a schedule. */
  allowsFlows: boolean
}

/** An operator's side of one run. Its region computes in a worker, and its scenarios and results stay here. */
export class Operator {
  /** Set once the run has succeeded. */
  result?: OwnResult
  private readonly part: RegionPart
  private readonly choices: OperatorChoices
  private readonly ties: Tie[]
  private readonly grid: Grid
  private readonly network: Network
  private readonly conversation: Conversation
  private readonly link: WorkerLink<OperatorWorker>
  private readonly loaded: Promise<unknown>
  private sentResponse = false
  private selection?: ScenarioSelection
  private formulation?: JointFormulation
  private readonly settled: { solution: OwnSolution; schedule: Schedule; farEnds: EndVoltage[] }[] = []
  /** With which it drew its scenarios. */
  private settings?: ScenarioSettings
  /** The solution whose power flows are being run. */
  private operated?: OwnSolution
  /** Its margins, which outlast a change of method. */
  private kept?: ElementTables
  private account?: OwnAccount
  private isFinal = false

  constructor(part: RegionPart, choices: OperatorChoices, spawn: () => WorkerHandle) {
    const grid = (this.grid = withForecasts(part, choices.settings))
    this.part = part
    this.choices = choices
    this.ties = tiesOf(part)
    this.network = buildNetwork(grid)
    this.conversation = new Conversation(this.ties, part.region)
    this.link = new WorkerLink({ name: `Region ${part.region}`, spawn })
    this.loaded = this.link.calls.loadRegion(grid)
    this.loaded.catch(() => {})
  }

  /** Rejects with a `ProtocolFault` for anything but the `OPERATIONS`. */
  async perform(operation: string, given: unknown): Promise<unknown> {
    const request = this.conversation.request(operation, given)
    const name = operation as OperationName
    return this.conversation.answer(name, await this.dispatch(name, request as never))
  }

  /** The run has ended early. If it was only judging its schedule, that is kept. */
  abandon(): void {
    if (!this.isFinal) return
    this.finish()
    this.result!.warnings.push('The run ended before the schedule was judged in full.')
  }

  stop(): void {
    this.link.close(new Error('The run has ended.'))
  }

  private async dispatch(name: OperationName, request: never): Promise<unknown> {
    if (name === 'introduce') return this.introduce()
    if (name === 'draw') return this.draw(request)
    if (name === 'pose') return this.pose(request)
    if (name === 'finish') return this.finish()
    if (!this.formulation) throw new ProtocolFault(`${name} comes before pose`)
    if (name === 'boundary') return this.boundary()
    if (name === 'settle') return this.settle(this.formulation, request)
    if (name === 'operate') return this.operate(request)
    if (name === 'flows') return this.flows(request)
    if (name === 'countViolations') return this.countViolations(request)
    if (isMarginOperation(name)) return this.margins(name, request)
    if (!this.choices.allowsNewton && !['solveRound', 'priceSample', 'totals'].includes(name)) {
      throw new ProtocolFault('its operator allows ADMM only')
    }
    if (name === 'factor') this.sentResponse = true
    return this.link.calls[name](request)
  }

  private introduce(): AnswerOf<'introduce'> {
    const { baseMva, buses, generators, ownBusCount } = this.network
    const { allowsNewton, allowsFlows, settings } = this.choices
    const references = buses.flatMap(({ type }, i) =>
      type === BUS_TYPE.reference ? generators.some(({ bus }) => bus === i) : [],
    )
    const flows = { willing: allowsFlows, references, hasTable: Boolean(settings.scenarioTable) }
    return { baseMva, busCount: ownBusCount, hasReference: references.length > 0, allowsNewton, ties: this.ties, flows }
  }

  private async draw(asked: RequestOf<'draw'>): Promise<AnswerOf<'draw'>> {
    const { settings, plan } = this.choices
    const { sampling, correlationWithinArea, correlationBetweenAreas, ...sizes } = { ...asked, ...plan }
    const uncertainty = { ...settings.uncertainty, sampling, correlationWithinArea, correlationBetweenAreas }
    this.settings = { ...settings, ...sizes, uncertainty, evaluate: false }
    this.selection = await this.link.calls.selectScenarios({ powerCase: this.part.ownCase, settings: this.settings })
    const { all, kept } = this.selection
    const ownSigmas = uncertainty.sigmaByArea.length + uncertainty.sigmaByBus.length
    const hasOwnSettings = !!settings.scenarioTable || Object.keys(plan).length + ownSigmas + all.unitRows.length > 0
    return { count: all.probability.length, keptCount: kept.probability.length, hasOwnSettings }
  }

  private async pose({ formulation, consensus }: RequestOf<'pose'>): Promise<void> {
    const { takesScenarios } = algebraOf(formulation)
    const scenarios = takesScenarios ? this.selection?.kept : undefined
    if (takesScenarios && !scenarios) throw new ProtocolFault('a schedule is posed before draw')
    await this.loaded
    await this.link.calls.pose({ problem: { formulation, scenarios }, consensus, discreet: true })
    if (formulation.kind === 'margins' && this.kept) await this.link.calls.revise(this.kept)
    this.formulation = formulation
  }

  private async boundary(): Promise<AnswerOf<'boundary'>> {
    const { states, busIds, dcLineRows } = await this.link.calls.result()
    const [{ voltagePu, angleRad, dcP }] = states
    const ends = acEnds(this.ties)
    const sent = this.ties.filter(({ kind, fromRegion }) => kind === 'dcline' && fromRegion === this.part.region)
    return {
      buses: busIds.flatMap((id, i) => (ends.has(id) ? { id, voltagePu: voltagePu[i], angleRad: angleRad[i] } : [])),
      dcFlows: sent.map(({ row }) => ({ row, p: dcP[dcLineRows.indexOf(row)] })),
    }
  }

  private async settle(formulation: JointFormulation, farEnds: EndVoltage[]): Promise<AnswerOf<'settle'>> {
    const [result, totals] = await Promise.all([this.link.calls.result(), this.link.calls.totals()])
    const solved = { formulation, result, totals, farEnds, all: this.selection?.all }
    const solution = describeOwnSolution(this.network, this.part, solved)
    this.settled.push({ solution, schedule: result.states[0], farEnds })
    return {
      // The baseline's expected shed is a fixed share of the load, and would give that away.
      unreducedShedMw: solution.penalty === null ? null : solution.unreducedShedMw,
      reachesPenalty: busesAtPenalty(solution).length > 0,
    }
  }

  private async operate({ schedule, final }: RequestOf<'operate'>): Promise<void> {
    const { part, grid, settings, link } = this
    const taken = this.settled.at(schedule === 'baseline' ? 0 : -1)
    if (!this.choices.allowsFlows) throw new ProtocolFault('its operator declines the power flows')
    if (!taken || !settings) throw new ProtocolFault('operate comes before draw or settle')
    if (!this.operated) await link.calls.loadFlows({ grid, ownCase: part.ownCase, settings })
    const { farEnds, solution } = taken
    await link.calls['flows.operate']({ schedule: taken.schedule, farEnds, bindingLimits: solution.bindingLimits })
    this.operated = solution
    this.isFinal = final
  }

  private flows(request: RequestOf<'flows'>): Promise<Float64Array> {
    const count = request.on === 'study' ? this.selection?.all.probability.length : request.on.count
    if (!this.operated) throw new ProtocolFault('flows comes before operate')
    if (request.scenarios.some((s) => s < AT_FORECAST || s >= count!))
      throw new ProtocolFault('there is no such scenario')
    return this.link.calls['flows.flows'](request)
  }

  private async countViolations({ allowedShare }: RequestOf<'countViolations'>): Promise<ViolationCounts> {
    if (!this.operated) throw new ProtocolFault('countViolations comes before operate')
    const violations = (this.operated.violations = await this.link.calls['flows.violations']())
    return countViolations(this.ownAmong(violations), allowedShare)
  }

  private async margins(name: keyof MarginOperations, request: never): Promise<unknown> {
    const { calls } = this.link
    if (!this.operated) throw new ProtocolFault(`${name} comes before operate`)
    if (this.formulation?.kind !== 'margins') throw new ProtocolFault(`${name} needs a problem with margins`)
    const answer = await calls[`margins.${name}`](request)
    if (name === 'keepMargins') return calls.revise((this.kept = answer as ElementTables))
    if (name !== 'account') return answer
    const account = (this.account = answer as OwnAccount)
    const { participation } = account.response
    const total = (side: 'min' | 'max'): number =>
      participation.reduce((sum, share, g) => sum + (share && account.reserves[side][g]), 0)
    return {
      participation: participation.reduce((sum, share) => sum + share, 0),
      ...{ reserveUp: total('max'), reserveDown: total('min'), unheldCount: this.ownAmong(account.unheld).length },
    }
  }

  /** Without the ties that its neighbours count. */
  private ownAmong<Broken extends Limit>(limits: Broken[]): Broken[] {
    const received = this.ties.filter(({ kind, toRegion }) => kind === 'branch' && toRegion === this.part.region)
    return limits.filter(({ element, id }) => element !== 'branch' || !received.some(({ row }) => row === id))
  }

  private finish(): void {
    const { part, selection, settled } = this
    const solution = settled.at(-1)?.solution
    if (!solution) throw new ProtocolFault('finish comes before settle')
    const warnings = [...part.warnings, ...(selection?.warnings ?? []), ...penaltyWarnings(solution)]
    if (this.sentResponse) warnings.push(NEWTON_DISCLOSURE)
    if (this.operated) warnings.push(FLOWS_DISCLOSURE)
    this.result = {
      ...solution,
      study: part.study,
      region: part.region,
      scenarioCount: selection?.kept.probability.length ?? 0,
      unreducedCount: selection?.all.probability.length ?? 0,
      baseline: settled.length > 1 ? settled[0].solution : undefined,
      warnings,
    }
    if (this.account) this.result = withAccount(this.result, this.account, this.network.baseMva)
  }
}

/** Refuses, before any run, choices that name another region's equipment. */
export function checkChoices(part: RegionPart, { settings }: OperatorChoices): void {
  const units = [...settings.uncertainty.renewables.map(({ row }) => row), ...(settings.scenarioTable?.unitRows ?? [])]
  const stranger = units.find((row) => !part.grid.genRows.includes(row))
  if (stranger !== undefined) throw new InputError(`Generator ${stranger} is not in service in region ${part.region}.`)
  selectScenarios(part.ownCase, { ...settings, scenarios: 1, keep: 'all', evaluate: false })
}

function withForecasts({ grid, ownCase }: RegionPart, settings: ScenarioSettings): Grid {
  const limited = applyForecasts(ownCase, settings).gen
  const gen = { ...grid.powerCase.gen, data: grid.powerCase.gen.data.slice() }
  grid.genRows.forEach((row, k) => rowOf(gen, k).set(rowOf(limited, row - 1)))
  return { ...grid, powerCase: { ...grid.powerCase, gen } }
}
