import { InputError } from '../../network/problems.ts'
import { DETERMINISTIC } from '../../opf/formulations.ts'
import { withResponse } from '../../runtime/describe-result.ts'
import { checkOptimisation } from '../../runtime/settings.ts'
import type { StudyKind } from '../common/kind.ts'
import { describeOutageChoice } from '../common/outage-choice.ts'
import type { Run } from '../common/run.ts'
import { screeningSettings } from '../common/screening.ts'
import { reportSecure, securityJson } from './report.ts'
import { Securer } from './securer.ts'
import { SECURE_RULES, secureSettings, type SecureFindings, type SecureSettings } from './spec.ts'

const usesAdmm = ({ method, paper }: SecureSettings): boolean => method === 'admm' || (paper && method === 'auto')

async function runSecure(run: Run<SecureSettings, SecureFindings>): Promise<void> {
  const securer = await Securer.start(run)
  const { solution } = await run.schedule(DETERMINISTIC, 'the secure schedule', async (watcher) => {
    const attempt = await securer.solve({ formulation: DETERMINISTIC, watcher })
    if (attempt.totals) run.findings.security = await securer.summary()
    return attempt
  })
  solution.generators = withResponse(solution.generators, securer.survey, securer.survey.baseMva)
}

/** The cheapest schedule for the forecast that is within its emergency limits after each listed outage. */
export const secure: StudyKind<SecureSettings, SecureFindings> = {
  spec: {
    name: 'Secure',
    settings: secureSettings.shape,
    askingRules: SECURE_RULES,
    rules: [
      {
        about: ['method', 'paper'],
        when: usesAdmm,
        refusal: '{secure} runs by {method} central or newton, and not by ADMM.',
      },
      { about: ['maxRounds'], when: ({ method }) => method === 'auto', idleWith: '{secure}' },
    ],
    entries: ({ outages, emergency, outageVmin, outageVmax, overloadPrice }) => [
      ['Secure against the loss of', describeOutageChoice(outages)],
      ['Limit after an outage', emergency === undefined ? 'RATE_B, or else RATE_A' : `${emergency} × RATE_A`],
      ['Lowest voltage after an outage', outageVmin, 'p.u.'],
      ['Highest voltage after an outage', outageVmax, 'p.u.'],
      ['Overload price asked for ($/h for each MVA)', overloadPrice ?? 'default'],
    ],
    screening: ({ evaluate, outages, emergency }) =>
      evaluate ? screeningSettings.parse({ outages, emergency, slack: 'shared' }) : undefined,
    // Screening needs the whole network in one place anyway, so regions are used only where they are asked for.
    autoMethod: ({ regions }) => (regions.kind === 'auto' ? 'central' : 'newton'),
  },
  check(powerCase, settings) {
    const { outageVmin = 0, outageVmax = Infinity } = settings
    checkOptimisation(powerCase, settings)
    if (usesAdmm(settings))
      throw new InputError(
        'A secure schedule is found centrally or by distributed interior point, and not by ADMM. Choose another method.',
      )
    if (outageVmin >= outageVmax) throw new InputError('The lowest voltage after an outage must be under the highest.')
  },
  run: runSecure,
  report: reportSecure,
  json: ({ security }) => ({ security: security && securityJson(security) }),
}
