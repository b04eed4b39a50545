import type { Schedule } from '../../network/dispatch.ts'
import { counted, formatNumber } from '../../network/quantities.ts'
import { outOfSample, type ScenarioChoice } from '../../scenarios/choice.ts'
import { freshScenarioWarnings } from '../../scenarios/prepare.ts'
import { operatorsOf } from '../common/across-operators.ts'
import { judgeAcrossOperators } from './across-operators.ts'
import type { Comparison } from '../common/result.ts'
import type { Run } from '../common/run.ts'
import { searchSize, searchTarget, sweepFrontier, type Worker } from './frontier.ts'
import type { ScheduleEvaluation, ScheduleFindings, ScheduleSettings } from './spec.ts'

type ScheduleRun = Run<ScheduleSettings, ScheduleFindings>
type Search = Awaited<ReturnType<typeof searchTarget>>

/** A frontier without a target is judged on at least this many scenarios. */
const LEAST_FRONTIER_SCENARIOS = 1000

export async function runSchedule(run: ScheduleRun): Promise<void> {
  const { settings, findings, backend } = run
  const count = await run.draw()
  const baseline = settings.evaluate ? await run.baseline() : undefined
  if (!settings.evaluate && settings.penalty === undefined) backend.anticipate?.({ kind: 'schedule', penalty: 1 })
  const asked = await run.penalty()
  const search = await sweep(run, asked)
  const penalty = (run.shared.penalty = search?.penalty ?? asked)
  const { states, totals } = await run.schedule({ kind: 'schedule', penalty }, 'the schedule under uncertain load')
  if (search) await confirmTarget(run, states[0], search)
  if (!baseline) return
  const operators = operatorsOf(backend)
  if (operators) return judgeAcrossOperators(run, operators, { count, baseline: baseline.totals, proposed: totals })

  const schedules = { baseline: baseline.states[0], proposed: states[0] }
  const fresh = settings.freshScenarios
  const evaluation = (findings.evaluation = await compare(run, schedules, 'study', count))
  if (fresh) {
    run.warn(...freshScenarioWarnings(settings))
    findings.outOfSample = await compare(run, schedules, outOfSample(fresh), fresh)
  }
  if (backend.facts.scenarioCount === count) return
  run.announce('evaluation', 'Solving on all scenarios, to see what the reduction cost')
  const fullTotalCost = await run.work('schedule', (jobs: Worker) => jobs.unreducedCost(penalty))
  if (fullTotalCost !== undefined)
    findings.reductionCost = { reducedTotalCost: evaluation.proposed.totalCost, fullTotalCost }
}

/** Sweeps the penalty where that is asked for. With a target, returns the penalty found for it. */
async function sweep(run: ScheduleRun, penalty: number): Promise<Search | undefined> {
  const { frontier, targetLosp, freshScenarios } = run.settings
  if (!frontier && targetLosp === undefined) return undefined
  const loads = (await run.requireBaseline()).solution.buses.filter(({ loadMw }) => loadMw > 0)
  const paid =
    loads.reduce((sum, bus) => sum + bus.loadMw * bus.lmp, 0) / loads.reduce((sum, bus) => sum + bus.loadMw, 0)
  const plan = {
    meanPrice: Math.max(paid || 0, penalty / 1000),
    count: Math.max(freshScenarios, targetLosp === undefined ? LEAST_FRONTIER_SCENARIOS : searchSize(targetLosp)),
  }
  const points = await sweepFrontier(run.backend, {
    ...plan,
    onProgress: run.announce('frontier', 'Sweeping the value of lost load'),
  })
  run.findings.frontier = points
  if (targetLosp === undefined) return undefined
  if (!points.length) return { penalty, confirmOn: outOfSample(plan.count) }
  const onProgress = run.announce('frontier', 'Closing in on the target LOSP')
  return run.work('schedule', (jobs: Worker) => searchTarget(jobs, points, { ...plan, targetLosp, onProgress }))
}

/** On the very schedule that is reported. */
async function confirmTarget(run: ScheduleRun, schedule: Schedule, { penalty, confirmOn }: Search): Promise<void> {
  run.announce('evaluation', 'Confirming the target LOSP')
  const request = { schedule, penalty, on: confirmOn, violations: false }
  const { scenarioCount, losp, lospInterval } = await run.work('schedule', (jobs: Worker) => jobs.evaluate(request))
  const targetLosp = run.settings.targetLosp!
  const met = losp <= targetLosp
  run.findings.target = { targetLosp, met, penalty, confirmation: { scenarioCount, losp, lospInterval } }
  if (!met)
    run.warn(
      'No value of lost load gave a schedule that was confirmed to meet the target LOSP. Keeping more scenarios may.',
    )
}

async function compare(
  run: ScheduleRun,
  schedules: Comparison<Schedule>,
  on: ScenarioChoice,
  count: number,
): Promise<Comparison<ScheduleEvaluation>> {
  const request = { penalty: run.shared.penalty!, on, violations: true }
  const judged = await run.judgeBoth(on, count, (which, onProgress) =>
    run.work('schedule', (jobs: Worker) => jobs.evaluate({ ...request, schedule: schedules[which] }, onProgress)),
  )
  for (const [name, { divergedCount }] of Object.entries(judged)) {
    if (!divergedCount) continue
    run.warn(
      `The ${name} schedule’s power flow diverged in ${formatNumber(divergedCount, 0)} of the ${counted(count, on === 'study' ? 'scenario' : 'fresh scenario')}. ` +
        'They count in its LOSP, and their shortfall is unknown.',
    )
  }
  return judged
}
