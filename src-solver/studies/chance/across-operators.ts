import { InputError } from '../../network/problems.ts'
import { counted } from '../../network/quantities.ts'
import { WITH_MARGINS } from '../../opf/margins.ts'
import type { OperatorsBackend } from '../../runtime/operators/backend.ts'
import { outOfSample } from '../../scenarios/choice.ts'
import { comparisonTable } from '../common/comparison.ts'
import type { KindReport } from '../common/kind.ts'
import type { RunResult } from '../common/result.ts'
import type { Run } from '../common/run.ts'
import { tableOf } from '../common/table.ts'
import { allowedShare, shareInterval, verdictOn } from '../common/verdict.ts'
import { allAtOnceSentence, outcomeOf, remedyOf } from './report.ts'
import type { ChanceEvaluation, ChanceFindings, ChanceSettings } from './spec.ts'

type ChanceRun = Run<ChanceSettings, ChanceFindings>

/** Each operator keeps its own margins, shares and unheld limits. The coordinator learns their sums. */
export async function runAcrossOperators(run: ChanceRun, operators: OperatorsBackend): Promise<void> {
  const { settings, findings } = run
  if (operators.obstacle)
    throw new InputError(
      `The chance-constrained model needs power flows across the regions, but ${operators.obstacle}.`,
    )
  const { OperatorSearch } = await import('./operator-search.ts')
  const search = new OperatorSearch(operators, (findings.risk = settings.risk))
  await operators.draw({ scenarios: 1, keep: 'all' })
  operators.facts.scenarioCount = search.sampleCount
  const isJudged = settings.evaluate && (await run.baseline()) && settings.freshScenarios

  await run.schedule(WITH_MARGINS, 'the forecast without margins', async (watcher) => {
    let attempt = await operators.solve(WITH_MARGINS, watcher)
    const plainCost = attempt.totals?.generationCost
    for (let round = 0; attempt.totals; round++) {
      const report = run.announce(
        'schedule',
        round ? `Checking the margins of round ${round}` : 'Estimating the margins',
      )
      const cost = attempt.totals.generationCost
      const warmBarrier = await search.next(cost, (done) => report(done, search.sampleCount))
      Object.assign(findings, { rounds: round, marginCost: cost - plainCost! })
      if (warmBarrier === undefined) break
      run.announce('schedule', `Solving with margins, round ${round + 1}`)
      const last = await operators.solveAgain({ warmBarrier }, watcher)
      attempt = { ...last, iterations: attempt.iterations + last.iterations }
    }
    return attempt
  })
  findings.byRegion = (await operators.askAll('account', undefined)).map(({ reserveUp, reserveDown, ...own }, r) => ({
    ...{ region: operators.facts.operators.regions[r].region, ...own },
    ...{ reserveUpMw: reserveUp * operators.baseMva, reserveDownMw: reserveDown * operators.baseMva },
  }))
  if (isJudged) {
    findings.evaluation = { baseline: await judge(run, operators, 0), proposed: await judge(run, operators, 1) }
  } else if (search.divergedCount) {
    run.warn(`The schedule’s power flow diverged in ${counted(search.divergedCount, 'scenario')} that set its margins.`)
  }
}

/** The baseline first, and then the schedule, under the same response. */
async function judge(run: ChanceRun, operators: OperatorsBackend, turn: number): Promise<ChanceEvaluation> {
  const { freshScenarios: count, risk } = run.settings
  const report = run.announce('evaluation', 'Running power flows in the fresh scenarios')
  const flows = await operators.operate({ schedule: turn ? 'last' : 'baseline', final: true })
  await flows.anchorOn(outOfSample(count))
  await operators.askAll('watch', 'limits')
  const onProgress = (done: number): void => report(turn * count + done, 2 * count)
  const imbalances = await flows.solve(outOfSample(count), count, { onProgress })
  const troubled = new Set((await operators.askAll('troubled', undefined)).flatMap((scenarios) => [...scenarios]))
  const withinAllLimits = imbalances.filter((value, s) => !Number.isNaN(value) && !troubled.has(s)).length / count
  return {
    ...{ scenarioCount: count, divergedCount: imbalances.filter(Number.isNaN).length, violations: [] },
    ...{ withinAllLimits, withinAllInterval: shareInterval(withinAllLimits, count) },
    violationCounts: await operators.countViolations(allowedShare(risk, count)),
  }
}

export function reportAcrossOperators({ findings, generationCost, baseline }: RunResult<ChanceFindings>): KindReport {
  const { risk, marginCost, evaluation, byRegion = [] } = findings
  const total = (key: 'unheldCount' | 'reserveUpMw' | 'reserveDownMw'): number =>
    byRegion.reduce((sum, region) => sum + region[key], 0)
  const unheldCount = total('unheldCount')
  const judged = evaluation?.proposed
  const costs = { cost: generationCost!, baselineCost: baseline?.generationCost }
  const onward = { text: 'have each operator review its own reserve and limits' }
  const outcome = outcomeOf(findings, unheldCount)
  const together = evaluation && allAtOnceSentence(evaluation)
  return {
    ...{ outcome, judged, comparison: comparisonTable([]), sentences: together ? [outcome, together] : [outcome] },
    verdict: judged && verdictOn({ ...costs, risk, judged, remedy: remedyOf(judged, unheldCount), onward }),
    summary: [
      ['Risk of each limit', risk, 'share'],
      ['Cost of the margins', marginCost, '$/h'],
      ['Unheld limits', unheldCount, 'count'],
      ['Reserve up', total('reserveUpMw'), 'MW'],
      ['Reserve down', total('reserveDownMw'), 'MW'],
      ['Limits broken too often', judged?.violationCounts!.frequent, 'count'],
      ['Limits broken too often at the baseline', evaluation?.baseline.violationCounts!.frequent, 'count'],
    ],
    tables: [
      tableOf('Reserve by region', byRegion, [
        ['Region', ({ region }) => region],
        ['Participation', ({ participation }) => participation, 'share'],
        ['Reserve up', ({ reserveUpMw }) => reserveUpMw, 'MW'],
        ['Reserve down', ({ reserveDownMw }) => reserveDownMw, 'MW'],
        ['Unheld limits', (region) => region.unheldCount, 'count'],
      ]),
    ],
  }
}
