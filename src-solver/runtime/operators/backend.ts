import type { Relaxation } from '../../network/limits.ts'
import { InputError } from '../../network/problems.ts'
import { DETERMINISTIC, type Formulation } from '../../opf/formulations.ts'
import { typicalPrice } from '../../opf/opf-part.ts'
import type { Attempt, SolveWatcher } from '../../regions/attempt.ts'
import { Coordinator, type Member } from '../../regions/coordinator.ts'
import { contentBytes } from '../../regions/messages.ts'
import type { RegionOperations } from '../../regions/region-protocol.ts'
import { WorkerLost } from '../../regions/worker-link.ts'
import type { Backend, Revision, RunFacts } from '../backend.ts'
import type { RunHost } from '../host.ts'
import type { RuntimeSettings } from '../settings.ts'
import type { Described } from '../whole-network.ts'
import { listed } from '../../network/wording.ts'
import type { ViolationCounts } from '../../network/violation-counts.ts'
import { JointFlows } from './joint-flows.ts'
import { describeBoundary } from './boundary.ts'
import { Conversation, ProtocolFault } from './conversation.ts'
import type { AnswerOf, EndVoltage, JointFormulation, OperationName, RequestOf, Settlement } from './operations.ts'
import type { CoordinatorPart } from './part.ts'
import { acEnds, tieDifferences, tiesOf, tiesOfRegion } from './ties.ts'

/** `busy`: it serves another coordinator. `rejoining`: it has restarted, and is working through the run so far. */
export type Presence = 'absent' | 'connected' | 'busy' | 'rejoining'

/** The way to the operators. A call rejects with `WorkerLost` if a region is gone, and with `Cancelled`. */
export interface JointHost extends Pick<RunHost, 'onProgress'> {
  call(region: number, operation: OperationName, request: unknown): Promise<unknown>
}

function needsWholeNetwork(): never {
  throw new InputError('This study needs the whole network, which no operator has.')
}

/** Solves across operators, who each keep their region, scenarios and results to themselves. */
export class OperatorsBackend implements Backend {
  method: 'admm' | 'newton'
  readonly facts: RunFacts & Required<Pick<RunFacts, 'operators'>> & { bytesExchanged: number }
  readonly forBaseline = this
  readonly result = needsWholeNetwork
  readonly map = needsWholeNetwork
  private readonly part: CoordinatorPart
  private readonly settings: RuntimeSettings
  private readonly host: JointHost
  private readonly conversations: Map<number, Conversation>
  private busCounts: number[] = []
  private keptCounts: number[] = []
  /** The regions that allow ADMM only. */
  private refusing: number[] = []
  private offers: AnswerOf<'introduce'>['flows'][] = []
  /** The voltages at the ends of the ties, of each solve so far. */
  private readonly ends: EndVoltage[][] = []
  private coordinator!: Coordinator
  private settled!: { settlements: Settlement[]; exportsMw: Map<number, number> }

  constructor(part: CoordinatorPart, settings: RuntimeSettings, host: JointHost) {
    const ties = tiesOf(part)
    this.method = settings.method === 'newton' ? 'newton' : 'admm'
    this.part = part
    this.settings = settings
    this.host = host
    this.conversations = new Map(
      part.regions.map((region) => [region, new Conversation(tiesOfRegion(ties, region), region)]),
    )
    this.facts = {
      ...{ scenarioCount: 0, regionCount: part.regions.length, tieLineCount: ties.length, bytesExchanged: 0 },
      warnings: [...part.warnings],
      operators: { study: part.study, regions: [] },
    }
  }

  /** Refuses files that do not belong together. */
  async muster(): Promise<void> {
    const { part, settings } = this
    this.host.onProgress?.({ kind: 'stage', stage: 'regions', label: 'Waiting for the regions' })
    const answers = await this.askAll('introduce', undefined)
    const { baseMva } = part.grid.powerCase
    const ties = tiesOf(part)
    const faults = answers.flatMap((answer, r) => {
      const region = part.regions[r]
      const found = tieDifferences(tiesOfRegion(ties, region), region, answer.ties)
      if (answer.baseMva !== baseMva) {
        found.push(`baseMVA is ${answer.baseMva} in region ${region}'s file and ${baseMva} in the coordinator's.`)
      }
      if (settings.method === 'newton' && !answer.allowsNewton) found.push(`Region ${region} allows ADMM only.`)
      return found
    })
    if (!answers.some(({ hasReference }) => hasReference)) faults.push('No region has a reference bus (type 3).')
    if (faults.length) throw InputError.listing(faults.map((message) => ({ severity: 'error', message })))
    this.busCounts = answers.map(({ busCount }) => busCount)
    this.refusing = part.regions.filter((_, r) => !answers[r].allowsNewton)
    this.offers = answers.map(({ flows }) => flows)
  }

  async open(): Promise<Backend> {
    return this
  }

  async draw(plan?: Partial<RequestOf<'draw'>>): Promise<number> {
    const { part, settings, facts } = this
    const draws = await this.askAll('draw', { ...settings, ...settings.uncertainty, ...plan })
    this.keptCounts = draws.map(({ keptCount }) => keptCount)
    facts.scenarioCount = Math.max(...this.keptCounts)
    const own = part.regions.filter((_, r) => draws[r].hasOwnSettings)
    facts.warnings.push(...own.map((region) => `Region ${region} uses scenario settings of its own.`))
    return Math.max(...draws.map(({ count }) => count))
  }

  /** From the mean marginal cost, which every solve asks for anyway. The average cost would need the total load. */
  async defaultPrice(multiple: number): Promise<number> {
    await this.askAll('pose', { formulation: DETERMINISTIC })
    const samples = await this.askAll('priceSample', undefined)
    if (!samples.some(({ sum }) => sum > 0)) return NaN
    const price = +((multiple * typicalPrice(samples)) / this.baseMva).toPrecision(2)
    this.facts.warnings.push(
      `The penalty of ${price} $/MWh is ${multiple} times the generators' mean marginal cost. A local run takes its ` +
        'default from the total load, which operators do not disclose: set the penalty to compare the two.',
    )
    return price
  }

  async solve(formulation: Formulation, watcher: SolveWatcher): Promise<Attempt> {
    const { part, settings, method } = this
    const members = part.regions.map((region, r): Member => ({
      region,
      busCount: this.busCounts[r],
      calls: this.asRegion(region),
      problem: { formulation },
    }))
    const mayGoOn = settings.method === 'auto' && !settings.paper
    const onNewton = mayGoOn && !this.refusing.length ? this.goOnByNewton : undefined
    this.coordinator = new Coordinator(members, part, { ...settings, method, onNewton })
    const attempt = await this.coordinator.solve(watcher)
    if (attempt.failure && mayGoOn && !onNewton)
      attempt.failure += ` It needs the consent of ${listed('region', 'regions', this.refusing)}.`
    return attempt
  }

  /** Each region has revised its own model. */
  solveAgain({ warmBarrier }: Pick<Revision, 'warmBarrier'>, watcher: SolveWatcher): Promise<Attempt> {
    return this.coordinator.solve(watcher, warmBarrier)
  }

  /** In $/h for each per unit, once a problem is posed. */
  async typicalPrice(): Promise<number> {
    return typicalPrice(await this.askAll('priceSample', undefined))
  }

  async describe(): Promise<Described> {
    const { states, settlements } = await this.settle()
    const { exportsMw, ...boundary } = describeBoundary(this.part, states)
    this.settled = { settlements, exportsMw }
    this.ends.push(states.flatMap(({ buses }) => buses))
    return { tables: { ...boundary, generators: [], bindingLimits: [] }, states: [] }
  }

  async diagnose(): Promise<Relaxation[] | string> {
    return 'Only the whole network could tell whether the case is feasible.'
  }

  async finish(): Promise<void> {
    const { regions } = this.part
    const { operators, warnings } = this.facts
    const { settlements, exportsMw } = this.settled
    operators.regions = (await this.askAll('totals', undefined)).map((share, r) => ({
      region: regions[r],
      busCount: this.busCounts[r],
      scenarioCount: this.keptCounts[r] ?? 0,
      totalCost: share.totalCost,
      generationCost: share.generationCost,
      expectedShedMw: share.expectedShedMw,
      netExportMw: exportsMw.get(regions[r]) ?? 0,
    }))
    if (settlements.every((own) => own.unreducedShedMw !== null))
      operators.unreducedShedMw = settlements.reduce((sum, own) => sum + own.unreducedShedMw!, 0)
    for (const region of regions.filter((_, r) => settlements[r].reachesPenalty)) {
      warnings.push(
        `Prices reach the penalty in region ${region}, so the schedule sheds forecast load there. ` +
          'Raise the penalty if that load must be served.',
      )
    }
  }

  async release(): Promise<void> {
    const { warnings } = this.facts
    await this.askAll('finish', undefined).catch((error) => {
      if (!(error instanceof WorkerLost)) throw error
      warnings.push(`The schedule was found, but not every operator may have its share. ${error.message}`)
    })
  }

  /** Why the power flows cannot be run across these regions, if they cannot. */
  get obstacle(): string | undefined {
    const { regions } = this.part
    const older = regions.filter((_, r) => !this.offers[r])
    const unwilling = regions.filter((_, r) => this.offers[r]?.willing === false)
    const references = this.offers.flatMap((offer) => offer?.references ?? [])
    if (older.length)
      return `the Tieline of ${listed('region', 'regions', older)} cannot run power flows across regions`
    if (unwilling.length) return `${listed('region', 'regions', unwilling)} declined the power flows across regions`
    if (references.length > 1 || !references[0])
      return 'power flows across regions need one island, with one reference bus at which a unit runs'
    return undefined
  }

  /** With a table of its own, a region's scenarios need not line up with the others'. */
  get sharesScenarios(): boolean {
    return !this.offers.some((offer) => offer?.hasTable)
  }

  /** Has the regions take up a schedule, and returns the way to its power flows. */
  async operate(request: RequestOf<'operate'>): Promise<JointFlows> {
    await this.askAll('operate', request)
    const ends = this.ends.at(request.schedule === 'baseline' ? 0 : -1)!
    return new JointFlows(this.part, ends, (region, flows) => this.ask(region, 'flows', flows))
  }

  /** Of the flows that were solved since `operate`. */
  async countViolations(allowedShare: number): Promise<ViolationCounts> {
    const [sum, ...others] = await this.askAll('countViolations', { allowedShare })
    for (const other of others)
      for (const key of ['broken', 'frequent', 'unitsOutside'] as const) sum[key] += other[key]
    return sum
  }

  get baseMva(): number {
    return this.part.grid.powerCase.baseMva
  }

  get busCount(): number {
    return this.busCounts.reduce((sum, count) => sum + count)
  }

  /** The connection outlives the run. */
  stop(): void {}

  private readonly goOnByNewton = (warning: string): void => {
    this.method = 'newton'
    this.facts.warnings.push(warning)
  }

  /** Hands each region the voltages at the far ends of its own ties, so that all report the same flows. */
  private async settle(): Promise<{ states: AnswerOf<'boundary'>[]; settlements: Settlement[] }> {
    const ties = tiesOf(this.part)
    const states = await this.askAll('boundary', undefined)
    const settlements = this.part.regions.map((region, r) => {
      const ends = acEnds(tiesOfRegion(ties, region))
      const others = states.toSpliced(r, 1).flatMap(({ buses }) => buses)
      return this.ask(
        region,
        'settle',
        others.filter(({ id }) => ends.has(id)),
      )
    })
    return { states, settlements: await Promise.all(settlements) }
  }

  /** An operator behind the interface of a local region. The protocol has no `result`, and `pose` takes no scenarios. */
  private asRegion(region: number): Member['calls'] {
    const pose: Member['calls']['pose'] = ({ problem, consensus }: Parameters<RegionOperations['pose']>[0]) =>
      this.ask(region, 'pose', { formulation: problem.formulation as JointFormulation, consensus })
    return new Proxy({} as Member['calls'], {
      get: (_, name: OperationName) => (name === 'pose' ? pose : (request: never) => this.ask(region, name, request)),
    })
  }

  askAll<Name extends OperationName>(operation: Name, request: RequestOf<Name>): Promise<AnswerOf<Name>[]> {
    return this.askEach(operation, () => request)
  }

  /** `requestOf` is given a region's place in the list of regions, which is that of its answer. */
  askEach<Name extends OperationName>(
    operation: Name,
    requestOf: (place: number) => RequestOf<Name>,
  ): Promise<AnswerOf<Name>[]> {
    return Promise.all(this.part.regions.map((region, r) => this.ask(region, operation, requestOf(r))))
  }

  private async ask<Name extends OperationName>(
    region: number,
    operation: Name,
    given: RequestOf<Name>,
  ): Promise<AnswerOf<Name>> {
    const conversation = this.conversations.get(region)!
    const request = conversation.request(operation, given)
    const answer = await this.host.call(region, operation, request)
    this.facts.bytesExchanged += contentBytes(request) + contentBytes(answer)
    try {
      return conversation.answer(operation, answer) as AnswerOf<Name>
    } catch (error) {
      throw error instanceof ProtocolFault ? new WorkerLost(`Region ${region} is at fault: ${error.message}.`) : error
    }
  }
}
