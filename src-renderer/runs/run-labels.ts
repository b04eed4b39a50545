import { kindOf, METHOD_NAMES, scenarioCountOf, STATUS_NAMES, type StudySettings } from '../../src-solver/index.ts'
import type { RunSummary, Study } from '../../src-main/api/contract.ts'
import { isStale } from '../state/hooks.ts'
import { runName } from '../state/runs.ts'

export const RUN_STATUS_NAMES: Record<RunSummary['status'], string> = {
  ...STATUS_NAMES,
  running: 'Running',
  interrupted: 'Interrupted',
  failed: 'Failed',
}

export const isDeterministic = (settings: StudySettings): boolean => !scenarioCountOf(settings)

export function modelName(settings: StudySettings): string {
  return kindOf(settings).spec.name
}

export function startTime({ startedAt }: Pick<RunSummary, 'startedAt'>): string {
  return new Date(startedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
}

function howSolved({ method, settings: { screening } }: RunSummary): string | undefined {
  if (screening) return screening.at === 'file' ? undefined : 'with outages'
  return method && METHOD_NAMES[method]
}

/** The ended runs, newest first: `Run 3 · stale · Schedule · ADMM`. Those that cannot be read come last. */
export function runOptions(study: Study): { value: number; label: string; disabled?: boolean }[] {
  const unreadable = study.unreadableRuns.map((run) => ({
    value: run.id,
    label: `${run.name || startTime(run)} · Unreadable`,
    disabled: true,
  }))
  const ended = study.runs
    .filter(({ status }) => status !== 'running')
    .map((run) => {
      const outcome = run.status === 'optimal' ? howSolved(run) : RUN_STATUS_NAMES[run.status]
      const parts = [runName(run, study.runs), isStale(run, study) && 'stale', modelName(run.settings), outcome]
      return { value: run.id, label: parts.filter(Boolean).join(' · ') }
    })
  return [...ended, ...unreadable]
}
