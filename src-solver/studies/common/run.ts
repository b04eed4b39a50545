import type { Schedule } from '../../network/dispatch.ts'
import { describeRelaxation } from '../../network/limit-names.ts'
import { InputError } from '../../network/problems.ts'
import { asSentence } from '../../network/wording.ts'
import { DETERMINISTIC, type Formulation } from '../../opf/formulations.ts'
import type { Totals } from '../../opf/read-result.ts'
import type { Attempt, SolveWatcher } from '../../regions/attempt.ts'
import type { Convergence } from '../../regions/convergence.ts'
import type { Emit } from '../../regions/messages.ts'
import { WorkerLost, type Calls } from '../../regions/worker-link.ts'
import type { Backend } from '../../runtime/backend.ts'
import { Cancelled } from '../../runtime/crew.ts'
import type { RunHost } from '../../runtime/host.ts'
import type { Stage } from '../../runtime/progress.ts'
import { METHOD_NAMES, unsolved, type Method, type Solution } from '../../runtime/solution.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import type { Comparison, RunResult } from './result.ts'
import type { CommonSettings } from './settings.ts'
import { resultWarnings } from './warnings.ts'

const NAMED_RELAXATIONS = 3
const PENALTY_OVER_AVERAGE_COST = 10

/** An optimal solution, with its states per unit. */
export interface Solved {
  solution: Solution
  states: Schedule[]
  totals: Totals
}

/** A solve that has ended, before its tables are made or its failure is explained. */
interface Ended {
  backend: Backend
  formulation: Formulation
  method: Method
  attempt: Attempt
  solveSeconds: number
}

/** Ends a run that has no schedule. */
class NoSchedule extends Error {}

/** The one pipeline: what a kind of study is given to find its schedule with, on any backend. */
export class Run<Settings extends CommonSettings, Findings> {
  readonly settings: Settings
  readonly findings: Findings
  backend: Backend
  readonly shared: Pick<RunResult, 'penalty' | 'baseline' | 'distributed' | 'screening'> = { penalty: null }
  private readonly onProgress: RunHost['onProgress']
  private startedAt = performance.now()
  private solution?: Solution
  /** The record of the solve under way, so that a run that is cut short keeps it. */
  private live?: Convergence
  private solvedBaseline?: Promise<Solved | Solution>
  /** Told the baseline's totals ahead of its tables, where the regions can go on while another worker makes those. */
  private onRegionsFree?: (totals: Totals) => void

  constructor(settings: Settings, findings: Findings, backend: Backend, onProgress: RunHost['onProgress']) {
    this.settings = settings
    this.findings = findings
    this.backend = backend
    this.onProgress = onProgress
  }

  async perform(work: (run: this) => Promise<void>): Promise<Omit<RunResult<Findings>, 'model'>> {
    try {
      await this.backend.muster()
      this.startedAt = performance.now()
      this.backend = await this.backend.open(() => this.announce('regions', 'Splitting the grid into regions'))
      await work(this)
      await this.solvedBaseline
    } catch (error) {
      if (error instanceof Cancelled || error instanceof WorkerLost) this.cutShort(error)
      else if (!(error instanceof NoSchedule)) throw error
    } finally {
      this.backend.stop()
    }
    const result = { ...this.solution!, ...this.backend.facts, ...this.shared, findings: this.findings }
    return { ...result, warnings: [...result.warnings, ...resultWarnings(result)] }
  }

  /** Reports that a stage begins, and returns the function that reports its progress. */
  announce(stage: Stage, label: string): (done: number, total: number) => void {
    this.onProgress?.({ kind: 'stage', stage, label })
    return (done, total) => this.onProgress?.({ kind: 'stage', stage, label, done, total })
  }

  warn(...warnings: string[]): void {
    this.backend.facts.warnings.push(...warnings)
  }

  /** Has the first study worker do some of a group's jobs. */
  async work<Jobs, Answer>(group: string, work: (jobs: Calls<Jobs>) => Promise<Answer>): Promise<Answer> {
    return (await this.backend.map(group, [null], work))[0]
  }

  /** Judges the baseline and then the schedule, each on `count` of the study's scenarios or of fresh ones. */
  async judgeBoth<Figures>(
    on: ScenarioChoice,
    count: number,
    judge: (which: keyof Comparison<Figures>, onProgress: Emit) => Promise<Figures>,
  ): Promise<Comparison<Figures>> {
    const report = this.announce('evaluation', `Running power flows in the ${on === 'study' ? on : 'fresh'} scenarios`)
    const baseline = await judge('baseline', (done) => report(done as number, 2 * count))
    return { baseline, proposed: await judge('proposed', (done) => report(count + (done as number), 2 * count)) }
  }

  /** Returns the number of scenarios before reduction. */
  draw(): Promise<number> {
    this.announce('scenarios', 'Drawing and reducing the scenarios')
    return this.backend.draw()
  }

  /** The deterministic optimum, solved once; undefined where there is none. `byRegions` checks the method on it too. */
  async baseline({ byRegions = true } = {}): Promise<Solved | undefined> {
    const baseline = await (this.solvedBaseline ??= this.solveBaseline(byRegions))
    return 'totals' in baseline ? baseline : undefined
  }

  /** Ends the run where there is none. */
  async requireBaseline(): Promise<Solved> {
    const solved = await this.baseline()
    if (solved) return solved
    const { baseline } = this.shared
    this.end({ ...baseline!, message: `The baseline could not be solved. ${baseline!.message}` })
  }

  /** A multiple of the baseline's average cost in $/MWh, for the price that is `wanted`. */
  async defaultPrice(multiple: number, wanted: string): Promise<number> {
    const price = await this.backend.defaultPrice(multiple, async () => (await this.baselineTotals()).totalCost)
    if (price > 0 && price < Infinity) return price
    throw new InputError(
      `The baseline has no positive average cost per MWh, from which the default prices follow. Set ${wanted}.`,
    )
  }

  async penalty(): Promise<number> {
    return this.settings.penalty ?? this.defaultPrice(PENALTY_OVER_AVERAGE_COST, 'the penalty for shed load')
  }

  /**
   * Finds the run's schedule, or ends the run. A model that solves many times gives its own `solve`, whose last attempt
   * is the schedule. A run that is cut short after this keeps the schedule.
   */
  async schedule(
    formulation: Formulation,
    problem: string,
    solve = (watcher: SolveWatcher): Promise<Attempt> => this.backend.solve(formulation, watcher),
  ): Promise<Solved> {
    const { backend } = this
    this.announce(
      'schedule',
      `Solving ${problem}${backend.method === 'central' ? '' : ` (${METHOD_NAMES[backend.method]})`}`,
    )
    const solved = await this.read(await this.solve('schedule', backend, formulation, { solve, since: this.startedAt }))
    if (!('totals' in solved)) this.end(solved)
    await backend.finish()
    this.solution = solved.solution
    return solved
  }

  /** Ends a run that optimises nothing. `failure` says why it has no result. */
  conclude(failure?: string): void {
    const solution = { ...unsolved('not-converged', 'central', ''), message: failure }
    const solveSeconds = (performance.now() - this.startedAt) / 1000
    this.solution = { ...solution, status: failure ? solution.status : 'optimal', solveSeconds }
  }

  /** The schedule, once it is found. */
  get found(): Solution {
    return this.solution!
  }

  private end(solution: Solution): never {
    this.solution = solution
    throw new NoSchedule()
  }

  private baselineTotals(): Promise<Totals> {
    return new Promise((resolve, reject) => {
      this.onRegionsFree = resolve
      this.requireBaseline().then(({ totals }) => resolve(totals), reject)
    })
  }

  private async solveBaseline(byRegions: boolean): Promise<Solved | Solution> {
    const { backend, shared } = this
    const solutionOf = (solved: Solved | Solution): Solution => ('totals' in solved ? solved.solution : solved)
    const hasRegions = backend !== backend.forBaseline
    const isChecked = hasRegions && byRegions && this.settings.evaluate
    if (isChecked) backend.anticipate?.(DETERMINISTIC)
    this.announce('baseline', 'Solving the baseline')
    const ended = await this.solve('baseline', backend.forBaseline, DETERMINISTIC)
    const { totals } = ended.attempt
    if (totals && hasRegions && !isChecked) this.onRegionsFree?.(totals)
    const [baseline, distributed] = await Promise.all([this.read(ended), totals && isChecked && this.solveByRegions()])
    shared.baseline = solutionOf(baseline)
    if (distributed) shared.distributed = solutionOf(distributed)
    return baseline
  }

  private async solveByRegions(): Promise<Solved | Solution> {
    this.announce('distributed', `Solving the forecast across regions (${METHOD_NAMES[this.backend.method]})`)
    return this.read(await this.solve('distributed', this.backend, DETERMINISTIC))
  }

  private async solve(
    stage: Stage,
    backend: Backend,
    formulation: Formulation,
    { solve = (watcher: SolveWatcher) => backend.solve(formulation, watcher), since = performance.now() } = {},
  ): Promise<Ended> {
    let { method } = backend
    const attempt = await solve({
      onStart: (convergence) => {
        if (method !== backend.method) this.announce(stage, `Going on without ADMM (${METHOD_NAMES[backend.method]})`)
        method = backend.method
        this.live = { ...convergence, rounds: [] }
        this.onProgress?.({ kind: 'solve', stage, method, convergence: { ...convergence, rounds: [] } })
      },
      onRound: (round) => {
        this.live!.rounds.push(round)
        this.onProgress?.({ kind: 'round', round })
      },
    })
    return { backend, formulation, method, attempt, solveSeconds: (performance.now() - since) / 1000 }
  }

  /** Gives a bare `Solution` where it is not optimal. */
  private async read({ backend, formulation, method, attempt, solveSeconds }: Ended): Promise<Solved | Solution> {
    const { failure, totals, ...figures } = attempt
    const effort = { bytesExchanged: 0, ...figures, solveSeconds }
    if (!totals) return { ...(await this.diagnose(backend, formulation, failure!)), ...effort }
    const { tables, states } = await backend.describe()
    const { reserveCost: _, ...costs } = totals
    return { solution: { status: 'optimal', method, ...costs, ...effort, ...tables, relaxations: [] }, states, totals }
  }

  /** Tells an infeasible case from a method that failed. */
  private async diagnose(backend: Backend, formulation: Formulation, failure: string): Promise<Solution> {
    this.announce('diagnosis', 'Looking for limits that cannot be met')
    const relaxations = await backend.diagnose(formulation)
    if (typeof relaxations === 'string') return unsolved('not-converged', backend.method, `${failure} ${relaxations}`)
    const named = relaxations.slice(0, NAMED_RELAXATIONS).map(describeRelaxation)
    if (relaxations.length > named.length) named.push(`${relaxations.length - named.length} more limits must give`)
    const message = `No schedule that meets every limit was found. ${named.map(asSentence).join(' ')}`
    return { ...unsolved('infeasible', backend.method, message), relaxations }
  }

  private cutShort(error: Error): void {
    const cancelled = error instanceof Cancelled
    const message = cancelled ? 'The run was cancelled.' : error.message
    if (this.solution) return this.warn(`${message} The schedule is kept, but its evaluation is incomplete.`)
    const solution = unsolved(cancelled ? 'cancelled' : 'not-converged', this.backend.method, message)
    const convergence = this.live ?? solution.convergence
    const solveSeconds = (performance.now() - this.startedAt) / 1000
    this.solution = { ...solution, convergence, iterations: convergence.rounds.at(-1)?.round ?? 0, solveSeconds }
    this.shared.baseline = this.shared.distributed = undefined
  }
}
