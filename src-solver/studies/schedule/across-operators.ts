import type { Totals } from '../../opf/read-result.ts'
import type { OperatorsBackend } from '../../runtime/operators/backend.ts'
import { outOfSample, type ScenarioChoice } from '../../scenarios/choice.ts'
import type { Comparison } from '../common/result.ts'
import type { Run } from '../common/run.ts'
import { allowedShare, USUAL_RISK } from '../common/verdict.ts'
import { figuresOf } from './evaluate.ts'
import type { ScheduleEvaluation, ScheduleFindings, ScheduleSettings } from './spec.ts'

/** Judges both schedules by power flows that the operators run together. `count` is that of the study's scenarios. */
export async function judgeAcrossOperators(
  run: Run<ScheduleSettings, ScheduleFindings>,
  operators: OperatorsBackend,
  solved: Comparison<Totals> & { count: number },
): Promise<void> {
  if (operators.obstacle) return run.warn(`The schedule was not judged: ${operators.obstacle}.`)
  const compare = (on: ScenarioChoice, count: number): Promise<Comparison<ScheduleEvaluation>> =>
    run.judgeBoth(on, count, async (which, onProgress) => {
      const flows = await operators.operate({ schedule: which === 'baseline' ? which : 'last', final: true })
      await flows.anchorOn(on)
      const extraSlack = await flows.solve(on, count, { onProgress })
      // Any other expected shed would tell more of each region's load.
      const expectedShedMw = which === 'proposed' && on === 'study' ? operators.facts.operators.unreducedShedMw! : NaN
      const costs = { generationCost: solved[which].generationCost, expectedShedMw, penalty: run.shared.penalty! }
      return {
        ...figuresOf(extraSlack, new Float64Array(count).fill(1 / count), { ...costs, baseMva: operators.baseMva }),
        violations: [],
        violationCounts: await operators.countViolations(allowedShare(USUAL_RISK, count)),
      }
    })
  const fresh = run.settings.freshScenarios
  if (operators.sharesScenarios) run.findings.evaluation = await compare('study', solved.count)
  if (fresh) run.findings.outOfSample = await compare(outOfSample(fresh), fresh)
}
