import { collectGarbage } from '../kernel/garbage.ts'
import { buildNetwork } from '../network/build-network.ts'
import { BUS, busRowsById, cell, type PowerCase } from '../network/case.ts'
import type { Schedule } from '../network/dispatch.ts'
import { prepareGrid, type Grid } from '../network/grid.ts'
import type { Network } from '../network/network.ts'
import type { Pause } from '../nlp/joined-problem.ts'
import { findRelaxations } from '../opf/diagnose.ts'
import { algebraOf, buildModel, type Formulation, type Problem } from '../opf/formulations.ts'
import type { ElementTables } from '../opf/model.ts'
import { OpfSolver } from '../opf/opf-solver.ts'
import { OpfPart } from '../opf/opf-part.ts'
import type { ModelResult } from '../opf/read-result.ts'
import type { SecurityTerms } from '../opf/security-terms.ts'
import { PowerFlow } from '../powerflow/power-flow.ts'
import type { Convergence } from '../regions/convergence.ts'
import type { Emit } from '../regions/messages.ts'
import type { RegionAssignment } from '../regions/partition/assign-regions.ts'
import type { RegionResult } from '../regions/region-protocol.ts'
import { GridSplit, regionScenarios, type TieGrid } from '../regions/split-grid.ts'
import type { ScenarioChoice } from '../scenarios/choice.ts'
import {
  applyForecasts,
  describeScenarios,
  freshScenarios,
  selectScenarios,
  type ScenarioSelection,
} from '../scenarios/prepare.ts'
import type { ScenarioSet } from '../network/scenario-set.ts'
import type { StudyScenarios } from '../scenarios/reduction.ts'
import { runInteriorPoint, type Attempt } from '../regions/attempt.ts'
import { describeResult, type SolutionTables } from './describe-result.ts'
import { joinResults } from './join-results.ts'
import type { RuntimeSettings } from './settings.ts'
import type { Relaxation } from '../network/limits.ts'

export interface Split {
  regions: { region: number; grid: Grid }[]
  ties: TieGrid
  warnings: string[]
}

/** A solved model: its tables, and its states per unit for the evaluations. */
export interface Described {
  tables: SolutionTables & { convergence?: Convergence }
  states: Schedule[]
}

/** Passes on a count of work done, at most ten times a second. */
export function throttled(emit: Emit): (done: number) => void {
  let last = performance.now()
  return (done) => {
    if (performance.now() - last < 100) return
    last = performance.now()
    emit(done)
  }
}

/** The work of a study that needs the whole network, as it runs in a study worker. Each part is made when first needed. */
export class WholeNetwork {
  readonly powerCase: PowerCase
  readonly settings: RuntimeSettings
  private readonly grid: Grid
  private readonly gridWarnings: string[]
  private readonly made: { network?: Network; flow?: PowerFlow; selection?: ScenarioSelection } = {}
  private readonly fresh = new Map<string, ScenarioSet>()
  private readonly pause?: Pause
  private regionOfBus: Int32Array
  private regionGrids: Grid[] = []
  private central?: { part: OpfPart; solver: OpfSolver }

  constructor({ powerCase, settings }: { powerCase: PowerCase; settings: RuntimeSettings }, pause?: Pause) {
    this.pause = pause
    this.powerCase = powerCase
    this.settings = settings
    ;({ grid: this.grid, warnings: this.gridWarnings } = prepareGrid(applyForecasts(powerCase, settings), settings))
    this.regionOfBus = new Int32Array(this.grid.ownBusCount).fill(1)
  }

  summary(): { warnings: string[]; loadMw: number } {
    const { bus } = this.grid.powerCase
    let loadMw = 0
    for (let row = 0; row < bus.rows; row++) loadMw += cell(bus, row, BUS.loadMw)
    return { warnings: this.gridWarnings, loadMw }
  }

  split({ regionOfBus, regions, warnings }: RegionAssignment): Split {
    const { powerCase, grid } = this
    const rowById = grid.ownBusCount < powerCase.bus.rows ? busRowsById(powerCase) : undefined
    this.regionOfBus = this.regionOfBus.map(
      (_, i) => regionOfBus[rowById?.get(cell(grid.powerCase.bus, i, BUS.id)) ?? i],
    )
    const split = new GridSplit(grid, this.regionOfBus)
    const parts = regions
      .filter((region) => this.regionOfBus.includes(region))
      .map((region) => ({ region, grid: split.region(region) }))
    this.regionGrids = parts.map((part) => part.grid)
    return { regions: parts, ties: split.ties(), warnings }
  }

  drawScenarios(): { count: number; keptCount: number; warnings: string[] } {
    const { all, kept, warnings } = this.selection
    return { count: all.probability.length, keptCount: kept.probability.length, warnings }
  }

  /** The kept scenarios, cut to each region of the split. */
  regionScenarios(): ScenarioSet[] {
    return this.regionGrids.map((grid) => regionScenarios(this.selection.kept, grid))
  }

  scenarioCharts(): StudyScenarios {
    return describeScenarios(this.selection, this.settings)
  }

  solve(
    request: { formulation: Formulation; security?: SecurityTerms; tables?: ElementTables; warmBarrier?: number },
    emit: Emit,
  ): Promise<Attempt> {
    const { formulation, security, tables, warmBarrier } = request
    const part = new OpfPart(buildModel(this.network, { ...this.problemOf(formulation), security }, { ties: 'shared' }))
    if (security && this.central) part.inherit(this.central.part)
    if (tables) part.revise(tables)
    const freed = this.central?.part.nlp.arena.bytes ?? 0
    this.central = { part, solver: new OpfSolver([part], { pause: this.pause }) }
    collectGarbage(freed)
    return this.attempt(emit, warmBarrier)
  }

  solveAgain({ tables, warmBarrier }: { tables: ElementTables; warmBarrier: number }, emit: Emit): Promise<Attempt> {
    this.central!.part.revise(tables)
    return this.attempt(emit, warmBarrier)
  }

  /** Of the regions' results, or else of the last central solve. */
  result({ regions }: { regions?: RegionResult[] }): ModelResult {
    return regions ? joinResults(this.network, regions) : this.central!.part.result()
  }

  /** Frees the central model, which cannot be solved again after this. */
  describe(request: { regions?: RegionResult[] }): Described {
    const result = this.result(request)
    const bytes = this.central?.part.nlp.arena.bytes ?? 0
    this.central = undefined
    collectGarbage(bytes)
    const { network, flow } = this
    const tables = describeResult(
      { network, flow, regionOf: this.regionOfBus },
      result,
      this.made.selection?.all.unitRows,
    )
    collectGarbage(bytes)
    return { tables, states: result.states }
  }

  diagnose(formulation: Formulation): Promise<Relaxation[] | undefined> {
    return findRelaxations(this.network, this.problemOf(formulation), this.pause)
  }

  get network(): Network {
    return (this.made.network ??= buildNetwork(this.grid))
  }

  get flow(): PowerFlow {
    return (this.made.flow ??= new PowerFlow(this.network))
  }

  get selection(): ScenarioSelection {
    return (this.made.selection ??= selectScenarios(this.powerCase, this.settings))
  }

  scenariosOf(choice: ScenarioChoice): ScenarioSet {
    if (choice === 'study') return this.selection.all
    const key = `${choice.count} ${choice.stream}`
    if (!this.fresh.has(key)) {
      this.fresh.clear()
      this.fresh.set(key, freshScenarios(this.powerCase, this.settings, choice.count, choice.stream))
    }
    return this.fresh.get(key)!
  }

  private problemOf(formulation: Formulation): Problem {
    return { formulation, scenarios: algebraOf(formulation).takesScenarios ? this.selection.kept : undefined }
  }

  private async attempt(emit: Emit, warmBarrier?: number): Promise<Attempt> {
    const { part, solver } = this.central!
    const attempt = await runInteriorPoint(solver, {
      ...{ baseMva: this.network.baseMva, regions: [], warmBarrier },
      onStart: (convergence) => emit({ convergence }),
      onRound: (round) => emit({ round }),
    })
    return attempt.failure ? attempt : { ...attempt, totals: part.totals() }
  }
}
