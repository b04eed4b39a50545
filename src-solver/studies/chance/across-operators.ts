import { InputError } from '../../network/problems.ts'
import { counted, sumOf } from '../../network/quantities.ts'
import { WITH_MARGINS } from '../../opf/margins.ts'
import type { OperatorsBackend } from '../../runtime/operators/backend.ts'
import { outOfSample } from '../../scenarios/choice.ts'
import { comparisonTable } from '../common/comparison.ts'
import type { KindReport } from '../common/kind.ts'
import type { Comparison, RunResult } from '../common/result.ts'
import { tableOf } from '../common/table.ts'
import { allowedShare, shareInterval, verdictOn } from '../common/verdict.ts'
import { allAtOnceSentence, outcomeOf, remedyOf } from './report.ts'
import { settleMargins, type ChanceRun } from './rounds.ts'
import type { ChanceEvaluation, ChanceFindings } from './spec.ts'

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

  await settleMargins<number>(
    run,
    (warmBarrier, watcher) =>
      warmBarrier ? operators.solveAgain({ warmBarrier }, watcher) : operators.solve(WITH_MARGINS, watcher),
    (cost, onProgress) => search.next(cost, onProgress),
  )
  findings.byRegion = (await operators.askAll('account', undefined)).map(({ reserveUp, reserveDown, ...own }, r) => ({
    ...{ region: operators.facts.operators.regions[r].region, ...own },
    ...{ reserveUpMw: reserveUp * operators.baseMva, reserveDownMw: reserveDown * operators.baseMva },
  }))
  if (isJudged) {
    findings.evaluation = await judge(run, operators)
  } else if (search.divergedCount) {
    run.warn(`The schedule’s power flow diverged in ${counted(search.divergedCount, 'scenario')} that set its margins.`)
  }
}

/** Both schedules under the same response. */
function judge(run: ChanceRun, operators: OperatorsBackend): Promise<Comparison<ChanceEvaluation>> {
  const { freshScenarios: count, risk } = run.settings
  return run.judgeBoth(outOfSample(count), count, async (which, onProgress) => {
    const flows = await operators.operate({ schedule: which === 'baseline' ? which : 'last', final: true })
    await flows.anchorOn(outOfSample(count))
    await operators.askAll('watch', 'limits')
    const imbalances = await flows.solve(outOfSample(count), count, { onProgress })
    const troubled = new Set((await operators.askAll('troubled', undefined)).flatMap((scenarios) => [...scenarios]))
    const withinAllLimits = imbalances.filter((value, s) => !Number.isNaN(value) && !troubled.has(s)).length / count
    return {
      ...{ scenarioCount: count, divergedCount: imbalances.filter(Number.isNaN).length, violations: [] },
      ...{ withinAllLimits, withinAllInterval: shareInterval(withinAllLimits, count) },
      violationCounts: await operators.countViolations(allowedShare(risk, count)),
    }
  })
}

export function reportAcrossOperators({ findings, generationCost, baseline }: RunResult<ChanceFindings>): KindReport {
  const { risk, marginCost, evaluation, byRegion = [] } = findings
  const total = (key: 'unheldCount' | 'reserveUpMw' | 'reserveDownMw'): number =>
    sumOf(byRegion, (region) => region[key])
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
