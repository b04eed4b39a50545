import { algebraOf, type Formulation } from '../opf/formulations.ts'
import { regionSecurity } from '../opf/security-terms.ts'
import type { Attempt, SolveWatcher } from '../regions/attempt.ts'
import type { Convergence } from '../regions/convergence.ts'
import { Coordinator, type Member } from '../regions/coordinator.ts'
import { assignRegions } from '../regions/partition/assign-regions.ts'
import type { RegionResult } from '../regions/region-protocol.ts'
import { ownBusesOf, regionTables } from '../regions/split-grid.ts'
import { shareTies } from '../regions/tie-shares.ts'
import type { Backend, Revision, RunFacts, Securing } from './backend.ts'
import { CentralBackend } from './central-backend.ts'
import { Crew } from './crew.ts'
import type { RunHost } from './host.ts'
import type { Method } from './solution.ts'
import type { Described, Split } from './whole-network.ts'

/** Adds what regions disclose only with their result: their generators' output in each round. */
function withTraces(convergence: Convergence, results: RegionResult[]): Convergence {
  return {
    ...convergence,
    regions: convergence.regions.map((layout, r) => ({ ...layout, generatorRows: results[r].trace.generatorRows })),
    rounds: convergence.rounds.map((round, k) => ({
      ...round,
      regions: round.regions?.map((own, r) => ({
        ...own,
        pMw: results[r].trace.pMw[k],
        qMvar: results[r].trace.qMvar[k],
      })),
    })),
  }
}

async function inBatches<Item, Answer>(
  items: Item[],
  size: number,
  work: (item: Item) => Answer | Promise<Answer>,
): Promise<Answer[]> {
  const answers: Answer[] = []
  for (let first = 0; first < items.length; first += size)
    answers.push(...(await Promise.all(items.slice(first, first + size).map(work))))
  return answers
}

/** Solves in one worker for each region. All else is left to the study workers. */
class RegionalBackend extends CentralBackend {
  override method: 'admm' | 'newton'
  override readonly forBaseline: Backend
  private split!: Split
  private readonly loaded = new Map<number, Promise<{ looseTies: number[] }>>()
  private anticipated?: { kind: Formulation['kind']; members: Promise<Member[]> }
  private coordinator!: Coordinator
  /** The last revision of the problem that the regions were posed. */
  private tables?: Revision['tables']

  constructor(crew: Crew, facts: RunFacts, method: 'admm' | 'newton') {
    super(crew, facts)
    this.method = method
    this.forBaseline = new CentralBackend(crew, facts)
  }

  override muster(): Promise<void> {
    const { regions } = this.crew.study.settings
    const count = regions.kind === 'count' && regions.count > 1 ? regions.count : 0
    return this.crew.muster(Array.from({ length: count }, (_, index) => index + 1))
  }

  override async open(onSplit: () => void): Promise<Backend> {
    const { crew, facts } = this
    onSplit()
    const { powerCase, settings } = crew.study
    // The study worker prepares the grid while this thread partitions it.
    const [, split] = await Promise.all([
      super.open(onSplit),
      Promise.resolve().then(() => crew.first.split(assignRegions(powerCase, settings.regions))),
    ])
    const { regions, ties, warnings } = (this.split = split)
    facts.warnings.push(...warnings)
    facts.regionCount = regions.length
    facts.tieLineCount = ties.grid.branchRows.length + ties.grid.dcLineRows.length
    if (regions.length === 1) return this.forBaseline
    // The regions start while the scenarios are drawn and the baseline is solved, on the cores that those leave free.
    this.loadRegions(crew.spareCores).catch(() => {})
    return this
  }

  anticipate(formulation: Formulation): void {
    if (this.method !== 'newton') return
    const { spareCores } = this.crew
    const members = this.membersFor(formulation, spareCores).then(async (all) => {
      await inBatches(all, spareCores, ({ calls, problem, ties }) => calls.pose({ problem, ties }))
      return all.map((member) => ({ ...member, isPosed: true }))
    })
    members.catch(() => {})
    this.anticipated = { kind: formulation.kind, members }
  }

  override async solve(formulation: Formulation, watcher: SolveWatcher, securing?: Securing): Promise<Attempt> {
    const { crew, method, split, anticipated } = this
    this.anticipated = undefined
    let members = await anticipated?.members
    if (!members || securing || formulation.kind !== anticipated!.kind)
      members = await this.membersFor(formulation, Infinity, securing)
    else if (formulation.kind === 'schedule')
      await Promise.all(members.map(({ region }) => crew.region(region).calls.reprice(formulation.penalty)))
    const { settings } = crew.study
    const onNewton = settings.method === 'auto' && !settings.paper ? this.goOnByNewton : undefined
    this.tables = undefined
    this.coordinator = new Coordinator(members, split.ties, { ...settings, method, onNewton, sendsAhead: true })
    return this.solveAgain(securing ?? {}, watcher)
  }

  override solveAgain({ tables, warmBarrier }: Partial<Revision>, watcher: SolveWatcher): Promise<Attempt> {
    return this.attend(async () => {
      if (tables) await this.revise(tables)
      return this.coordinator.solve(watcher, warmBarrier)
    })
  }

  override async describe(): Promise<Described> {
    const regions = await this.regionResults()
    const described = await this.crew.first.describe({ regions })
    if (this.method === 'admm') described.tables.convergence = withTraces(this.coordinator.convergence, regions)
    return described
  }

  protected override regionResults(): Promise<RegionResult[]> {
    return Promise.all(this.split.regions.map(({ region }) => this.crew.region(region).calls.result()))
  }

  /** Starts the regions that have not been started, so many at a time. Returns their loose ties. */
  private async loadRegions(atOnce: number): Promise<number[]> {
    const { crew, loaded, split } = this
    const busCount = split.regions.reduce((sum, { grid }) => sum + grid.ownBusCount, 0)
    const load = ({ region, grid }: Split['regions'][number]): Promise<{ looseTies: number[] }> =>
      loaded.get(region) ??
      loaded.set(region, crew.region(region, grid.ownBusCount / busCount).calls.loadRegion(grid)).get(region)!
    const largestFirst = split.regions.toSorted((a, b) => b.grid.ownBusCount - a.grid.ownBusCount)
    return (await inBatches(largestFirst, atOnce, load)).flatMap(({ looseTies }) => looseTies)
  }

  private async membersFor(formulation: Formulation, atOnce: number, securing?: Securing): Promise<Member[]> {
    const { crew, split } = this
    const [looseTies, scenarios] = await Promise.all([
      this.loadRegions(atOnce),
      algebraOf(formulation).takesScenarios ? crew.first.regionScenarios() : [],
    ])
    // Limits after outages meter a tie at each end, in that end's region.
    const shareOf = crew.study.settings.secure ? undefined : shareTies(split.ties, looseTies)
    const stars = new Set(crew.study.powerCase.starBuses)
    return split.regions.map(({ region, grid }, r) => ({
      region,
      busCount: stars.size ? [...ownBusesOf(grid)].filter((id) => !stars.has(id)).length : grid.ownBusCount,
      calls: crew.region(region).calls,
      ties: shareOf?.(region),
      problem: {
        formulation:
          'tables' in formulation ? { ...formulation, tables: regionTables(formulation.tables!, grid) } : formulation,
        scenarios: scenarios[r],
        security: securing && regionSecurity(securing.security, ownBusesOf(grid)),
      },
    }))
  }

  private async revise(tables: Revision['tables']): Promise<void> {
    const { crew, split } = this
    this.tables = tables
    await Promise.all(
      split.regions.map(({ region, grid }) => crew.region(region).calls.revise(regionTables(tables, grid))),
    )
  }

  private readonly goOnByNewton = async (warning: string): Promise<void> => {
    this.method = 'newton'
    this.facts.warnings.push(warning)
    if (this.tables) await this.revise(this.tables)
  }

  /** Reports the regions' status around a solve, and counts its bytes. */
  private async attend(solve: () => Promise<Attempt>): Promise<Attempt> {
    const { crew } = this
    const regions = this.split.regions.map(({ region }) => region)
    const bytes = (): number => regions.reduce((sum, region) => sum + crew.region(region).bytes, 0)
    const before = bytes()
    for (const region of regions) crew.report(region, 'solving')
    const attempt = await solve()
    for (const region of regions) crew.report(region, 'done')
    return { ...attempt, bytesExchanged: bytes() - before }
  }
}

export function localBackend(study: Crew['study'], method: Method, host: RunHost): Backend {
  const crew = new Crew(host, study)
  const facts = { scenarioCount: 0, regionCount: 1, tieLineCount: 0, warnings: [] }
  return method === 'central' ? new CentralBackend(crew, facts) : new RegionalBackend(crew, facts, method)
}
