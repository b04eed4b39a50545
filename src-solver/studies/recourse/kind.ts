import { InputError } from '../../network/problems.ts'
import { checkOptimisation } from '../../runtime/settings.ts'
import { scenarioCountOf } from '../../scenarios/settings.ts'
import type { StudyKind } from '../common/kind.ts'
import { reportRecourse } from './report.ts'
import { recourseSettings, type RecourseFindings, type RecourseSettings } from './spec.ts'

/** Buses × states. */
export const MAX_RECOURSE_SIZE = 500_000

/** Buses. Reserve joins the regions' borders in all states into one dense block, which soon costs more than a whole solve. */
const LARGEST_SPLIT_GRID = 300

function stateCount(settings: RecourseSettings): number {
  return 1 + Math.min(scenarioCountOf(settings), settings.keep === 'all' ? Infinity : settings.keep)
}

/** The two-stage model: reserve is bought first, and units are redispatched within it in each scenario. */
export const recourse: StudyKind<RecourseSettings, RecourseFindings> = {
  spec: {
    name: 'Two-stage',
    settings: recourseSettings.shape,
    entries: ({ reservePrice }) => [['Reserve price asked for ($/MW an hour)', reservePrice ?? 'default']],
    stateCount,
    autoMethod: ({ regions, paper }, { bus }) =>
      bus.rows > LARGEST_SPLIT_GRID && regions.kind === 'auto' && !paper ? 'central' : undefined,
  },
  check(powerCase, settings) {
    checkOptimisation(powerCase, settings)
    if (powerCase.bus.rows * stateCount(settings) <= MAX_RECOURSE_SIZE) return
    throw new InputError(
      `The recourse model would hold ${stateCount(settings)} copies of ${powerCase.bus.rows} buses, and its limit is ` +
        `${MAX_RECOURSE_SIZE.toLocaleString('en')} buses in all. Keep fewer scenarios.`,
    )
  },
  run: async (run) => (await import('./run.ts')).runRecourse(run),
  report: reportRecourse,
  json: ({ reserveCost, reservePrice, evaluation }) => ({ reserveCost, reservePrice, recourseEvaluation: evaluation }),
}
