import { z } from 'zod'
import type { PowerCase } from '../network/case.ts'
import { InputError } from '../network/problems.ts'
import type { Backend } from '../runtime/backend.ts'
import type { RunHost } from '../runtime/host.ts'
import { localBackend } from '../runtime/local-backends.ts'
import type { JointHost } from '../runtime/operators/backend.ts'
import type { CoordinatorPart } from '../runtime/operators/part.ts'
import type { Method } from '../runtime/solution.ts'
import { Run } from './common/run.ts'
import { kindNameOf, kindOf, settingsSchema, type Findings, type StudyResult, type StudySettings } from './kinds.ts'
import { screenOnly, screenSchedule } from './outages/run.ts'
import { applyRules } from './rules.ts'

/** `auto` is ADMM up to this many buses. docs/regions.md gives the measurement. */
export const LARGEST_ADMM_GRID = 300

/** Across operators ADMM is the default at any size, because it discloses less. `auto` may go on by newton. */
export const jointSettingsSchema = settingsSchema.extend({
  method: z.enum(['admm', 'newton', 'auto']).default('admm'),
  /** A region that is silent for this long ends the run. */
  waitSeconds: z.number().min(1).max(86_400).default(60),
})

export type JointSettings = z.output<typeof jointSettingsSchema>

export function methodFor(powerCase: PowerCase, settings: StudySettings): Method {
  if (settings.screening?.at === 'file') return 'central'
  if (settings.method !== 'auto') return settings.method
  const { autoMethod, stateCount } = kindOf(settings).spec
  const own = autoMethod?.(settings, powerCase)
  if (own) return own
  const states = stateCount?.(settings) ?? 1
  return settings.paper || powerCase.bus.rows * states <= LARGEST_ADMM_GRID ? 'admm' : 'newton'
}

/** Whether the study is one optimal power flow, with no scenarios to draw and nothing to judge after it. */
export function isSingleSolve(settings: StudySettings): boolean {
  return kindNameOf(settings) === 'deterministic' && !settings.screening
}

/** Refuses, before any work, a study that cannot be run. */
export function checkStudy(powerCase: PowerCase, settings: StudySettings): void {
  kindOf(settings).check(powerCase, settings)
}

async function runOn(
  backend: Backend,
  settings: StudySettings,
  host: Pick<RunHost, 'onProgress'>,
  work = kindOf(settings).run,
): Promise<StudyResult> {
  const run = new Run(settings, { kind: kindNameOf(settings) } as Findings, backend, host.onProgress)
  return { ...(await run.perform(work)), model: settings.model }
}

/** Runs a whole study on the host's workers. Rejects with an `InputError` for input that the user must mend. */
export async function runStudy(powerCase: PowerCase, settings: StudySettings, host: RunHost): Promise<StudyResult> {
  checkStudy(powerCase, settings)
  const screening =
    settings.screening?.at === 'schedule' ? settings.screening : kindOf(settings).spec.screening?.(settings)
  return runOn(
    localBackend({ powerCase, settings }, methodFor(powerCase, settings), host),
    settings,
    host,
    async (run) => {
      await kindOf(settings).run(run)
      if (screening) await screenSchedule(run, run.found, screening)
    },
  )
}

/** What `runStudy` gives with `settings.screening`, from the result that it gave without. Nothing is solved again. */
export async function screenRun(
  powerCase: PowerCase,
  settings: StudySettings,
  host: RunHost,
  earlier: StudyResult,
): Promise<StudyResult> {
  if (earlier.status !== 'optimal' || earlier.operators || !earlier.generators.length)
    throw new InputError('That run has no schedule to screen.')
  const backend = localBackend({ powerCase, settings }, 'central', host)
  const screened = await runOn(backend, settings, host, (run) => screenOnly(run, earlier))
  const { screening } = screened
  if (!screening) return screened
  const kept = earlier.warnings.filter((warning) => !earlier.screening?.warnings.includes(warning))
  return { ...earlier, screening, warnings: [...new Set([...kept, ...screening.warnings])] }
}

/** Rejects with an `InputError` if the files or the settings do not fit together. */
export async function runJointStudy(
  part: CoordinatorPart,
  settings: JointSettings,
  host: JointHost,
): Promise<StudyResult> {
  const { name, acrossOperators } = kindOf(settings).spec
  if (!acrossOperators)
    throw new InputError(`The ${name.toLowerCase()} model needs the whole network, which no operator has.`)
  applyRules(settings, (setting) => setting === 'paper')
  const { OperatorsBackend } = await import('../runtime/operators/backend.ts')
  const backend = new OperatorsBackend(part, settings, host)
  return runOn(backend, settings, host, (run) =>
    kindOf(settings)
      .run(run)
      .then(() => backend.release()),
  )
}
