import type { Relaxation } from '../network/limits.ts'
import type { Formulation } from '../opf/formulations.ts'
import type { ModelResult } from '../opf/read-result.ts'
import type { Attempt, SolveWatcher } from '../regions/attempt.ts'
import type { Convergence, Round } from '../regions/convergence.ts'
import type { Emit } from '../regions/messages.ts'
import type { RegionResult } from '../regions/region-protocol.ts'
import type { Calls } from '../regions/worker-link.ts'
import type { Backend, Revision, RunFacts, Securing } from './backend.ts'
import type { Crew } from './crew.ts'
import type { Method } from './solution.ts'
import type { Described } from './whole-network.ts'

function relay(watcher: SolveWatcher): Emit {
  return (event) => {
    const { convergence, round } = event as { convergence?: Convergence; round?: Round }
    if (convergence) watcher.onStart(convergence)
    else watcher.onRound(round!)
  }
}

/** Solves in the first study worker. */
export class CentralBackend implements Backend {
  method: Method = 'central'
  readonly forBaseline: Backend = this
  readonly facts: RunFacts
  protected readonly crew: Crew
  private drawn = false

  constructor(crew: Crew, facts: RunFacts) {
    this.crew = crew
    this.facts = facts
  }

  muster(): Promise<void> {
    return this.crew.muster([])
  }

  async open(_onSplit: () => void): Promise<Backend> {
    const { warnings } = await this.crew.first.summary()
    this.facts.warnings.push(...warnings)
    return this
  }

  async draw(): Promise<number> {
    const { count, keptCount, warnings } = await this.crew.first.drawScenarios()
    this.facts.warnings.push(...warnings)
    this.facts.scenarioCount = keptCount
    this.drawn = true
    return count
  }

  async defaultPrice(multiple: number, baselineCost: () => Promise<number>): Promise<number> {
    // Asked after the cost, this would wait in the worker behind the baseline's tables.
    const { loadMw } = await this.crew.first.summary()
    return multiple * ((await baselineCost()) / loadMw)
  }

  solve(formulation: Formulation, watcher: SolveWatcher, securing?: Securing): Promise<Attempt> {
    return this.crew.first.solve({ formulation, ...securing }, relay(watcher))
  }

  solveAgain(revision: Revision, watcher: SolveWatcher): Promise<Attempt> {
    return this.crew.first.solveAgain(revision, relay(watcher))
  }

  async result(): Promise<ModelResult> {
    return this.crew.first.result({ regions: await this.regionResults() })
  }

  async describe(): Promise<Described> {
    return this.crew.first.describe({ regions: await this.regionResults() })
  }

  async diagnose(formulation: Formulation): Promise<Relaxation[] | string> {
    const relaxations = await this.crew.first.diagnose(formulation)
    if (!relaxations) return 'Whether the case is feasible could not be settled.'
    return relaxations.length ? relaxations : 'The case itself is feasible.'
  }

  async map<Jobs, Item, Answer>(
    group: string,
    items: Item[],
    work: (jobs: Calls<Jobs>, item: Item, index: number) => Promise<Answer>,
  ): Promise<Answer[]> {
    const workers = this.crew.jobs<Jobs>(group, items.length)
    const answers: Answer[] = []
    const turns = workers.map(async (jobs, first) => {
      for (let k = first; k < items.length; k += workers.length) answers[k] = await work(jobs, items[k], k)
    })
    await Promise.all(turns)
    return answers
  }

  async finish(): Promise<void> {
    if (this.drawn) this.facts.scenarios = await this.crew.first.scenarioCharts()
  }

  stop(): void {
    this.crew.stop()
  }

  protected async regionResults(): Promise<RegionResult[] | undefined> {
    return undefined
  }
}
