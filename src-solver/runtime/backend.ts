import type { Relaxation } from '../network/limits.ts'
import type { DETERMINISTIC, Formulation } from '../opf/formulations.ts'
import type { ElementTables } from '../opf/model.ts'
import type { ModelResult } from '../opf/read-result.ts'
import type { ScheduleFormulation } from '../opf/schedule.ts'
import type { SecurityTerms } from '../opf/security-terms.ts'
import type { Attempt, SolveWatcher } from '../regions/attempt.ts'
import type { Calls } from '../regions/worker-link.ts'
import type { StudyScenarios } from '../scenarios/reduction.ts'
import type { Method } from './solution.ts'
import type { Described } from './whole-network.ts'

/** What a backend has learnt of a run so far. */
export interface RunFacts {
  /** Scenarios solved; 0 if deterministic. Across operators, the most that any solved on. */
  scenarioCount: number
  regionCount: number
  tieLineCount: number
  warnings: string[]
  scenarios?: StudyScenarios
  /** Of a run across operators, whose tables hold the ties and their ends alone. */
  operators?: { study: string; regions: RegionShare[]; unreducedShedMw?: number }
}

export interface RegionShare {
  region: number
  busCount: number
  /** Scenarios solved. */
  scenarioCount: number
  totalCost: number
  generationCost: number
  expectedShedMw: number
  /** Into its ties, at its own ends. */
  netExportMw: number
}

/** The further the tables move the problem, the larger `warmBarrier` should be. */
export interface Revision {
  tables: ElementTables
  warmBarrier: number
}

/** Limits after outages, and a revision to go with them. `warmBarrier` needs the last solve to be of the same formulation. */
export interface Securing extends Partial<Revision> {
  security: SecurityTerms
}

/** Where a run's problems are solved: centrally, in regions on this machine, or by operators on theirs. */
export interface Backend {
  readonly method: Method
  readonly facts: RunFacts
  /** Where the baseline is solved: centrally, unless nobody has the whole network. */
  readonly forBaseline: Backend
  /** Resolves once its workers are up. The run's clock starts then. */
  muster(): Promise<void>
  /** Hands out the regions. Returns the backend to go on with, as a grid of one region is solved centrally. */
  open(onSplit: () => void): Promise<Backend>
  /** Draws and reduces the scenarios, and returns their number before reduction. */
  draw(): Promise<number>
  /** A multiple of the grid's cost in $/MWh; NaN where it has none. */
  defaultPrice(multiple: number, baselineCost: () => Promise<number>): Promise<number>
  /** Has idle cores set up the next problem while the baseline is solved. A schedule's penalty may yet change. */
  anticipate?(formulation: typeof DETERMINISTIC | ScheduleFormulation): void
  /** `securing` needs the whole network, and a method other than ADMM. */
  solve(formulation: Formulation, watcher: SolveWatcher, securing?: Securing): Promise<Attempt>
  /** The problem last solved, with other bounds or costs, from its solution. */
  solveAgain(revision: Revision, watcher: SolveWatcher): Promise<Attempt>
  /** The last solve, per unit. */
  result(): Promise<ModelResult>
  /** The last solve, in the planner's units. */
  describe(): Promise<Described>
  /** The limits that must give, or in words why none are named. */
  diagnose(formulation: Formulation): Promise<Relaxation[] | string>
  /**
   * Has workers that hold the whole network do `work` on each item, with the jobs that worker.ts lists as `group`. They
   * take the items in turn, so the first always goes to the first worker.
   */
  map<Jobs, Item, Answer>(
    group: string,
    items: Item[],
    work: (jobs: Calls<Jobs>, item: Item, index: number) => Promise<Answer>,
  ): Promise<Answer[]>
  /** The schedule is final. */
  finish(): Promise<void>
  stop(): void
}
