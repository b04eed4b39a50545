import { z } from 'zod'
import type { PowerCase } from '../network/case.ts'
import { InputError } from '../network/problems.ts'
import { regionChoice } from '../network/region-choice.ts'
import { requireUsable } from '../network/validate.ts'
import { checkScenarioLimits } from '../scenarios/limits.ts'
import { scenarioSettings } from '../scenarios/settings.ts'

/** The settings that decide where and how a problem is solved. */
export const runtimeSettings = scenarioSettings.extend({
  method: z.enum(['auto', 'central', 'admm', 'newton']).default('auto'),
  /** ADMM to the letter of the paper. */
  paper: z.boolean().default(false),
  regions: regionChoice.default({ kind: 'auto' }),
  dcLines: z.boolean().default(false),
  /** ADMM gives up after this many rounds. */
  maxRounds: z.number().int().min(1).max(100_000).default(3000),
})

export type RuntimeSettings = z.output<typeof runtimeSettings>

/** Refuses, before any work, a case or scenarios that cannot be optimised over. */
export function checkOptimisation(powerCase: PowerCase, settings: RuntimeSettings): void {
  if (!powerCase.gencost?.rows) {
    throw new InputError(
      'The case has no generator costs (mpc.gencost), which an optimal power flow needs. A power flow runs without them. ' +
        'Give a PSS/E .rop file or a table of costs (--costs), or choose least losses (--least-losses).',
    )
  }
  requireUsable(powerCase, { optimisation: true, dcLines: settings.dcLines })
  checkScenarioLimits(powerCase, settings)
}
