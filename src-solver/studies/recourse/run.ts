import type { Schedule } from '../../network/dispatch.ts'
import { sumOf } from '../../network/quantities.ts'
import type { StateValues } from '../../opf/read-result.ts'
import type { RecourseFormulation } from '../../opf/recourse.ts'
import type { Attempt, SolveWatcher } from '../../regions/attempt.ts'
import type { Calls } from '../../regions/worker-link.ts'
import { outOfSample } from '../../scenarios/choice.ts'
import { freshScenarioWarnings } from '../../scenarios/prepare.ts'
import type { Run, Solved } from '../common/run.ts'
import type { RecourseJobs } from './jobs.ts'
import type { PricedState } from './resting-units.ts'
import type { RecourseEvaluation, RecourseFindings, RecourseSettings } from './spec.ts'

type RecourseRun = Run<RecourseSettings, RecourseFindings>
type Worker = Calls<RecourseJobs>

const RESERVE_PRICE_OVER_AVERAGE_COST = 0.1
/** With fewer, the reserve bands are a small part of the work, and not worth the risk of solving twice. */
const MANY_UNITS = 150
const MOST_RESTING_SOLVES = 2
/** Scenarios in one job of the evaluation. Fixed, so that the numbers do not depend on the machine. */
const CHUNK = 125

export async function runRecourse(run: RecourseRun): Promise<void> {
  const { settings, findings } = run
  const unreducedCount = await run.draw()
  const needsBaseline = settings.evaluate || settings.penalty === undefined || settings.reservePrice === undefined
  const baseline = needsBaseline ? await run.baseline() : undefined
  const penalty = await run.penalty()
  const reservePrice =
    settings.reservePrice ?? (await run.defaultPrice(RESERVE_PRICE_OVER_AVERAGE_COST, 'the reserve price'))
  run.shared.penalty = penalty
  findings.reservePrice = reservePrice
  // One more MW of reserve pays if it is needed with at least this probability.
  const risk = reservePrice < penalty ? reservePrice / penalty : 1
  const lightest = await run.work('recourse', (jobs: Worker) => jobs.keepTails({ risk }))
  const formulation = { kind: 'recourse', penalty, reservePrice, unreducedCount, lightest } as const
  const { states, totals } = await run.schedule(formulation, 'the schedule under uncertain load', (watcher) =>
    solveResting(run, formulation, { baseline, watcher }),
  )
  findings.reserveCost = totals.reserveCost
  if (!baseline || !settings.evaluate || !settings.freshScenarios) return

  run.warn(...freshScenarioWarnings(settings))
  const judged = await judge(run, { baseline: baseline.states[0], states }, formulation)
  findings.evaluation = { baseline: judged[0], proposed: judged[1] }
  judged.forEach(({ unsolvedCount, scenarioCount }, k) => {
    if (!unsolvedCount) return
    run.warn(
      `With the reserve of the ${k ? 'two-stage model' : 'rule of thumb'}, no redispatch was found in ${unsolvedCount} of ${scenarioCount} ` +
        'fresh scenarios, even by shedding load or generation. They count as shedding, and are left out of the means.',
    )
  })
}

/** Solves with units resting on the limits that the baseline has them on, and again without any that should not. */
async function solveResting(
  run: RecourseRun,
  formulation: RecourseFormulation,
  { baseline, watcher }: { baseline?: Solved; watcher: SolveWatcher },
): Promise<Attempt> {
  const { backend } = run
  const forecast = baseline && priced(baseline.states[0])
  const isLarge = forecast && forecast.generatorP.length >= MANY_UNITS && backend.method !== 'admm'
  let resting = isLarge ? await run.work('recourse', (jobs: Worker) => jobs.restingUnits(forecast)) : undefined
  let iterations = 0
  for (let round = 0; resting?.ids.length && round < MOST_RESTING_SOLVES; round++) {
    const attempt = await backend.solve({ ...formulation, tables: { resting } }, watcher)
    iterations += attempt.iterations
    if (attempt.failure) break
    const states = (await backend.result()).states.map(priced)
    const request = { resting, states, reservePrice: formulation.reservePrice }
    resting = await run.work('recourse', (jobs: Worker) => jobs.stillResting(request))
    if (resting.ids.length === request.resting.ids.length) return { ...attempt, iterations }
  }
  const attempt = await backend.solve(formulation, watcher)
  return { ...attempt, iterations: iterations + attempt.iterations }
}

function priced(state: Schedule): PricedState {
  const { generatorP, price, weight } = state as StateValues
  return { generatorP, price, weight }
}

/** The rule of thumb and the model's first stage, each under the second stages of the same fresh scenarios. */
async function judge(
  run: RecourseRun,
  solved: { baseline: Schedule; states: Schedule[] },
  { penalty, reservePrice }: { penalty: number; reservePrice: number },
): Promise<RecourseEvaluation[]> {
  const count = run.settings.freshScenarios
  const report = run.announce('evaluation', 'Redispatching in fresh scenarios')
  const firstStages = await run.work('recourse', (jobs: Worker) => jobs.firstStages(solved))
  const starts = Array.from({ length: Math.ceil(count / CHUNK) }, (_, chunk) => chunk * CHUNK)
  const chunks = firstStages.flatMap((stage) =>
    starts.map((first) => ({ stage, first, end: Math.min(count, first + CHUNK) })),
  )
  const done = chunks.map(() => 0)
  const found = await run.backend.map('recourse', chunks, (jobs: Worker, chunk, k) => {
    const onProgress = (own: unknown): void => {
      done[k] = own as number
      report(sumOf(done), 2 * count)
    }
    const job = { ...chunk, on: outOfSample(count), penalty }
    return jobs.secondStages(job, onProgress).finally(() => onProgress(chunk.end - chunk.first))
  })
  return run.backend.map('recourse', firstStages, (jobs: Worker, stage) =>
    jobs.summarise({ stage, stages: found.filter((_, k) => chunks[k].stage === stage).flat(), reservePrice }),
  )
}
