import { checkOptimisation } from '../../runtime/settings.ts'
import { judgedJson, pick, pickEach } from '../common/json.ts'
import type { StudyKind } from '../common/kind.ts'
import { reportSchedule } from './report.ts'
import { scheduleSettings, type ScheduleFindings, type ScheduleSettings } from './spec.ts'
import { knownSet } from './unknowns.ts'

const LOSP = ['losp', 'lospInterval'] as const
const FIGURES = ['totalCost', 'generationCost', 'expectedShedMw', ...LOSP, 'shortfallMw', 'systemCost'] as const

/** The paper's model: one dispatch, and a scheduled supply at each bus. */
export const schedule: StudyKind<ScheduleSettings, ScheduleFindings> = {
  spec: {
    name: 'Schedule',
    settings: scheduleSettings.shape,
    rules: [
      {
        about: ['penalty'],
        when: ({ targetLosp }) => targetLosp !== undefined,
        refusal: '{targetLosp} searches for the penalty, so it cannot go with {penalty}.',
      },
    ],
    entries: ({ frontier, targetLosp }) => [
      ['Frontier', frontier],
      ['Target LOSP', targetLosp, 'share'],
    ],
    acrossOperators: true,
  },
  check: checkOptimisation,
  run: async (run) => (await import('./run.ts')).runSchedule(run),
  report: reportSchedule,
  json: ({ evaluation, outOfSample, reductionCost, frontier, target }) => ({
    evaluation: judgedJson(knownSet(evaluation), FIGURES),
    outOfSample: judgedJson(knownSet(outOfSample), FIGURES),
    reductionCost: reductionCost && pick(reductionCost, ['reducedTotalCost', 'fullTotalCost']),
    frontier: frontier && pickEach(frontier, ['penalty', 'generationCost', ...LOSP, 'shortfallMw']),
    target: target && {
      ...pick(target, ['targetLosp', 'met', 'penalty']),
      confirmation: pick(target.confirmation, ['scenarioCount', ...LOSP]),
    },
  }),
}
