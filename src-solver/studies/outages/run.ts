import { counted } from '../../network/quantities.ts'
import type { WorstLoadings } from '../../powerflow/outage-judge.ts'
import type { ListedSchedule } from '../../powerflow/points.ts'
import type { OutageResult } from '../../powerflow/screen-outages.ts'
import type { Calls } from '../../regions/worker-link.ts'
import { pickEach } from '../common/json.ts'
import type { Run } from '../common/run.ts'
import type { Screening, ScreeningSettings } from '../common/screening.ts'
import type { CommonSettings } from '../common/settings.ts'
import type { OutageJobs, ScreeningRequest } from './jobs.ts'
import { unpackResults } from './packing.ts'

type AnyRun = Run<CommonSettings, unknown>

/** Outages × buses in one call to a worker: enough to pay for starting one, and little enough for progress to show. */
const PART_SIZE = 500_000

/** All that a power flow needs of a schedule, which is sent to every worker. */
function setPointsOf({ buses, generators, dcLines }: ListedSchedule): ListedSchedule {
  return { buses: pickEach(buses, ['id', 'vm', 'vaDeg']), generators, dcLines }
}

function skippedWarnings(skipped: Screening['skipped']): string[] {
  if (!skipped.length) return []
  const [{ label, reason }] = skipped
  const count = counted(skipped.length, 'outage was', 'outages were')
  return [`${count} not run. ${skipped.length > 1 ? 'The first is ' : ''}${label}: ${reason}`]
}

function stuckWarnings(count: number, { switchBack }: ScreeningSettings): string[] {
  if (!count) return []
  const why = switchBack ? 'It kept switching to and fro.' : '--switch-back releases it.'
  return [
    `After ${counted(count, 'outage')} a unit stays at a Q limit with its voltage on the other side of its set point. ${why}`,
  ]
}

/** Fills in `run.shared.screening`, on all the study's workers. Where the intact grid has no solution, it says why instead. */
async function screen(run: AnyRun, request: ScreeningRequest): Promise<string | undefined> {
  const { settings } = request
  run.announce('outages', 'Solving the intact grid')
  const prepared = await run.work('outages', (jobs: Calls<OutageJobs>) => jobs.prepare(request))
  if ('failure' in prepared) return `No outage was screened. ${prepared.failure}`

  const { outageCount, busCount, branchRows, base, skipped } = prepared
  const report = run.announce('outages', 'Screening outages')
  const size = Math.ceil(PART_SIZE / busCount)
  const parts: OutageResult[][] = []
  const worstBy = new Map<Calls<OutageJobs>, WorstLoadings>()
  const partCount = Math.ceil(outageCount / size)
  let [next, done, stuckCount] = [0, 0, 0]
  // Each worker takes the next part when it is free, so the run never waits for one that is slow to start.
  await new Promise<void>((finish, fail) => {
    const work = async (jobs: Calls<OutageJobs>, _: unknown, turn: number): Promise<void> => {
      if (turn > 0 && next < partCount) await jobs.prepare(request)
      while (next < partCount) {
        const index = next++
        const part = await jobs.screen({ first: index * size, end: (index + 1) * size })
        worstBy.set(jobs, part.worst)
        stuckCount += part.stuckCount
        parts[index] = unpackResults(part.packed)
        report((done += parts[index].length), outageCount)
        if (done === outageCount) finish()
      }
    }
    run.backend.map('outages', Array.from({ length: partCount }), work).then(() => finish(), fail)
  })

  const outages = parts.flat()
  const worsts = [...worstBy.values()]
  const worstLoadings = branchRows.flatMap((row, k) => {
    // Of equal loadings the earlier outage's is kept, so that the number of workers does not matter.
    const worst = worsts.reduce(
      (a, b) => ((b.loading[k] - a.loading[k] || a.outage[k] - b.outage[k]) > 0 ? b : a),
      worsts[0],
    )
    return worst?.outage[k] >= 0 ? { row, loading: worst.loading[k], outage: outages[worst.outage[k]].label } : []
  })
  const warnings = [...prepared.warnings, ...skippedWarnings(skipped), ...stuckWarnings(stuckCount, settings)].filter(
    (warning) => !run.backend.facts.warnings.includes(warning),
  )
  run.warn(...warnings)
  run.shared.screening = { settings, warnings, base, outages, skipped, worstLoadings }
}

/** Screens the schedule that a run has found. */
export async function screenSchedule(
  run: AnyRun,
  schedule: ListedSchedule,
  settings: ScreeningSettings,
): Promise<void> {
  const failure = await screen(run, { settings, schedule: setPointsOf(schedule) })
  if (failure) run.warn(failure)
}

/** The whole of a run that optimises nothing: it screens an earlier run's schedule, or else the case's own dispatch. */
export async function screenOnly(run: AnyRun, schedule?: ListedSchedule): Promise<void> {
  run.conclude(await screen(run, { settings: run.settings.screening!, schedule: schedule && setPointsOf(schedule) }))
}
