import { checkOptimisation } from '../../runtime/settings.ts'
import { operatorsOf } from '../common/across-operators.ts'
import { judgedJson, LIMIT, pickEach } from '../common/json.ts'
import type { StudyKind } from '../common/kind.ts'
import { reportAcrossOperators, runAcrossOperators } from './across-operators.ts'
import { reportChance } from './report.ts'
import { chanceSettings, type ChanceFindings, type ChanceSettings } from './spec.ts'

/** The cheapest schedule in which each limit is broken at most as often as the risk allows. */
export const chance: StudyKind<ChanceSettings, ChanceFindings> = {
  spec: {
    name: 'Chance-constrained',
    settings: chanceSettings.shape,
    rules: [{ about: ['keep', 'clusters', 'sampling', 'penalty'], when: () => true, idleWith: '{model} chance' }],
    entries: ({ risk, frontier }) => [
      ['Risk', risk, 'share'],
      ['Frontier', frontier],
    ],
    acrossOperators: true,
  },
  // It reduces no scenarios, so the limit on that work does not apply.
  check: (powerCase, settings) => checkOptimisation(powerCase, { ...settings, keep: 'all' }),
  async run(run) {
    const operators = operatorsOf(run.backend)
    return operators ? runAcrossOperators(run, operators) : (await import('./run.ts')).runChance(run)
  },
  report: (result) => (result.operators ? reportAcrossOperators : reportChance)(result),
  json: ({ risk, rounds, marginCost, margins, unheldLimits, byRegion, evaluation, frontier }) => ({
    risk,
    marginRounds: rounds,
    marginCost,
    margins: margins && pickEach(margins, [...LIMIT, 'margin', 'shadowPrice']),
    unheldLimits: unheldLimits && pickEach(unheldLimits, [...LIMIT, 'probability']),
    reserveByRegion: byRegion,
    outOfSample: judgedJson(evaluation, ['withinAllLimits', 'withinAllInterval']),
    frontier:
      frontier &&
      pickEach(frontier, ['risk', 'generationCost', 'reserveUpMw', 'unheldCount', 'worstUnheld', 'withinAllLimits']),
  }),
}
