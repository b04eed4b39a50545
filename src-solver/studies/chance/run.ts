import type { Limit } from '../../network/limits.ts'
import type { OperatingPoint } from '../../network/operating-point.ts'
import { sumOf } from '../../network/quantities.ts'
import { WITH_MARGINS } from '../../opf/margins.ts'
import type { Attempt, SolveWatcher } from '../../regions/attempt.ts'
import type { Calls } from '../../regions/worker-link.ts'
import { withResponse } from '../../runtime/describe-result.ts'
import { outOfSample } from '../../scenarios/choice.ts'
import { freshScenarioWarnings } from '../../scenarios/prepare.ts'
import type { ChanceJobs } from './jobs.ts'
import type { MarginStep, Settled } from './margin-search.ts'
import { settleMargins, type ChanceRun } from './rounds.ts'
import { BATCH } from './sample-plan.ts'
import type { ChanceFindings } from './spec.ts'
import { unheldLimits } from './unheld.ts'

type Worker = Calls<ChanceJobs>

const FRONTIER_RISKS = [0.01, 0.02, 0.05, 0.1, 0.2]

/** Solves with a step's margins, or at first with none. */
export type MarginSolve = (step: MarginStep | undefined, watcher: SolveWatcher) => Promise<Attempt>

/** A study that constrains more than the margins gives its own `solve`. */
export async function runChance(run: ChanceRun, ownSolve?: MarginSolve): Promise<void> {
  const solve: MarginSolve =
    ownSolve ??
    ((step, watcher) => (step ? run.backend.solveAgain(step, watcher) : run.backend.solve(WITH_MARGINS, watcher)))
  const { settings, findings } = run
  findings.risk = settings.risk
  run.announce('scenarios', 'Drawing the scenarios')
  const { sampleCount, warnings, baseMva } = await run.work('chance', (jobs: Worker) => jobs.begin(settings.risk))
  run.backend.facts.scenarioCount = sampleCount
  run.warn(...warnings)

  let settled!: Settled
  const { solution, states } = await settleMargins(run, solve, async (_, onProgress) => {
    const { states, bindingLimits } = await run.backend.result()
    const found = await run.work('chance', (jobs: Worker) =>
      jobs.next({ schedule: states[0], bindingLimits }, onProgress),
    )
    if ('tables' in found) return found
    settled = found
  })
  solution.generators = withResponse(solution.generators, settled, baseMva)
  findings.margins = settled.margins.sort((a, b) => b.margin * b.shadowPrice - a.margin * a.shadowPrice)
  const listUnheld = (): void => {
    findings.unheldLimits = unheldLimits(settled, settings.risk, findings.evaluation?.proposed)
    findings.byRegion = sumsByRegion(solution, findings.unheldLimits)
  }
  listUnheld()
  run.backend.facts.scenarios = await run.work('chance', (jobs: Worker) => jobs.ownScenarios())

  // The regions' first solve was of the baseline's problem, but ADMM meets its cost only within a tolerance.
  const baseline = settings.evaluate ? await run.baseline({ byRegions: false }) : undefined
  if (baseline && !ownSolve) findings.marginCost = solution.generationCost! - baseline.totals.generationCost
  const count = settings.freshScenarios
  if (baseline && count) {
    const schedules = { baseline: baseline.states[0], proposed: states[0] }
    const { response } = settled
    run.warn(...freshScenarioWarnings(settings))
    findings.evaluation = await run.judgeBoth(outOfSample(count), count, (which, onProgress) =>
      run.work('chance', (jobs: Worker) => jobs.evaluate({ schedule: schedules[which], response, count }, onProgress)),
    )
  } else if (settled.divergedCount)
    run.warn(
      `The schedule’s power flow diverged in ${settled.divergedCount} of the ${sampleCount} scenarios that set its margins.`,
    )
  listUnheld()
  if (settings.frontier) await sweep(run)
}

/** A branch counts for the region of its from bus. */
function sumsByRegion({ buses, generators, branches }: OperatingPoint, unheld: Limit[]): ChanceFindings['byRegion'] {
  const regionOfBus = new Map(buses.map(({ id, region }) => [id, region]))
  const busOf = ({ element, id }: Limit): number =>
    element === 'bus'
      ? id
      : element === 'branch'
        ? branches.find(({ row }) => row === id)!.from
        : generators.find(({ row }) => row === id)!.bus
  const unheldRegions = unheld.map((limit) => regionOfBus.get(busOf(limit)))
  return [...new Set(regionOfBus.values())]
    .sort((a, b) => a - b)
    .map((region) => {
      const units = generators.filter((unit) => unit.region === region)
      return {
        region,
        participation: sumOf(units, (unit) => unit.participation!),
        reserveUpMw: sumOf(units, (unit) => unit.reserveUpMw!),
        reserveDownMw: sumOf(units, (unit) => unit.reserveDownMw!),
        unheldCount: unheldRegions.filter((own) => own === region).length,
      }
    })
}

async function sweep(run: ChanceRun): Promise<void> {
  const report = run.announce('frontier', 'Sweeping the risk')
  const count = run.settings.freshScenarios || BATCH
  let done = 0
  const points = await run.backend.map('chance', FRONTIER_RISKS, (jobs: Worker, risk) =>
    jobs.pointAt({ risk, count }).finally(() => report(++done, FRONTIER_RISKS.length)),
  )
  run.findings.frontier = points.filter((point) => point !== undefined)
  if (points.includes(undefined)) run.warn('The frontier lacks the risks at which no schedule was found.')
}
