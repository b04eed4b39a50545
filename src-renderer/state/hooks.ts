import { useShallow } from 'zustand/react/shallow'
import type { RunSummary, Study } from '../../src-main/api/contract.ts'
import {
  applyEdits,
  holdsUnder,
  kindOf,
  type CaseEdit,
  type InputProblem,
  type PowerCase,
  type StudyResult,
  type StudySettings,
} from '../../src-solver/index.ts'
import { sameData } from './same-data.ts'
import { useApp, type AppState } from './store.ts'

export interface ShownRun {
  summary: RunSummary
  /** Holds an operating point only where its status is `optimal`. */
  result: StudyResult
  /** The study's edits or settings have changed since. */
  stale: boolean
}

/** The open study, for components that are mounted only while there is one. */
export function useStudy(): Study {
  return useApp((state) => state.study!)
}

const editedCases = new WeakMap<CaseEdit[], PowerCase>()

export function whatIfCase({ powerCase, edits }: Pick<Study, 'powerCase' | 'edits'>): PowerCase {
  if (edits.length === 0) return powerCase
  if (!editedCases.has(edits)) editedCases.set(edits, applyEdits(powerCase, edits))
  return editedCases.get(edits)!
}

/** The imported case with the what-if edits applied. It keeps its identity until they change. */
export function useWhatIfCase(): PowerCase {
  return whatIfCase(useStudy())
}

/** The study's settings as they were for a run. Outages are asked for run by run, and at the file's dispatch need no others. */
export function settingsBehind(run: RunSummary, study: Study): StudySettings {
  const usesList = 'outages' in kindOf(run.settings).spec.settings
  const settings = usesList ? run.settings : { ...run.settings, outages: study.settings.outages }
  if (!settings.screening) return settings
  return settings.screening.at === 'file'
    ? { ...study.settings, dcLines: settings.dcLines }
    : { ...settings, screening: undefined }
}

export function isStale(run: RunSummary, study: Study): boolean {
  return (
    !sameData(run.edits, study.edits) ||
    !sameData(settingsBehind(run, study), study.settings) ||
    run.caseOptionsSha256 !== study.caseOptionsSha256
  )
}

/** Null before the first run, while a result loads, and for a run that left no result. */
export function shownRunOf({ study, shownRunId, results }: AppState): ShownRun | null {
  const summary = study?.runs.find(({ id }) => id === shownRunId)
  const result = summary && results.get(summary.id)
  return summary && result ? { summary, result, stale: isStale(summary, study!) } : null
}

export function useShownRun(): ShownRun | null {
  return useApp(useShallow(shownRunOf))
}

/** The case that a result was solved on, where it is the shown run's. It names the result's equipment. */
export function useCaseOf(result: StudyResult): PowerCase | undefined {
  return useApp((state) => {
    const run = shownRunOf(state)
    return run?.result === result ? whatIfCase({ ...state.study!, edits: run.summary.edits }) : undefined
  })
}

/** The case's warnings that hold under the study's settings. */
export function useCaseWarnings(): InputProblem[] {
  const { warnings, settings } = useStudy()
  return warnings.filter(({ message }) => holdsUnder(message, settings))
}
