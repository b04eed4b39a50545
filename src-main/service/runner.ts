import {
  InputError,
  joinWarnings,
  type PowerCase,
  type Progress,
  type StudyResult,
  type StudySettings,
} from '../../src-solver/index.ts'
import type { AppEvent, RunSummary } from '../api/contract.ts'
import type { RecordedRun } from '../store/recorded-run.ts'
import type { RunOutcome } from '../store/records.ts'
import { VERSION } from './installation.ts'
import { outcomeOf } from './outcome.ts'
import type { RequestArgs } from '../api/requests.ts'
import type { TaskRunner } from './tasks.ts'
import type { WorkingFile } from './working-file.ts'

/** Runs a study away from the service's thread. What it reports is a copy, which the engine does not go on filling. */
export type Solve = (
  powerCase: PowerCase,
  settings: StudySettings,
  control: { signal: AbortSignal; onProgress(progress: Progress): void },
  /** A result whose schedule is to be screened for outages, and not solved again. */
  earlier?: StudyResult,
) => Promise<StudyResult>

interface ActiveRun {
  studyId: number
  abort: AbortController
  ended: Promise<void>
}

/** Starts, reports and cancels runs, one at a time for each study. */
export class Runner {
  readonly #active = new Map<number, ActiveRun>()
  readonly #solve: Solve
  readonly #tasks: TaskRunner
  readonly #emit: (event: AppEvent) => void

  constructor(solve: Solve, tasks: TaskRunner, emit: (event: AppEvent) => void) {
    this.#solve = solve
    this.#tasks = tasks
    this.#emit = emit
  }

  get busy(): boolean {
    return this.#active.size > 0
  }

  start(file: WorkingFile, { studyId, name, settings, basedOnRunId }: RequestArgs<'startRun'>): RunSummary {
    if (this.#runsOf(studyId).length) throw new InputError('This study is running already.')
    const study = file.readStudy(studyId)
    const fault = study.faults.caseOptions ?? study.faults.edits ?? study.faults.settings
    if (fault) throw new InputError(`${fault} Set them anew before you run it.`)
    const earlier = basedOnRunId === undefined ? undefined : file.readRun(basedOnRunId)
    const screening = settings?.screening
    const screened = screening?.at === 'schedule' ? earlier?.result : undefined
    if (screened === null) throw new InputError('That run has no schedule to screen.')
    const run = file.beginRun(study, {
      ...{ studyId, name, basedOnRunId, version: VERSION, startedAt: new Date().toISOString() },
      caseFile: (earlier ?? study).caseFile,
      edits: (earlier?.summary ?? study).edits,
      settings: screened ? { ...earlier!.summary.settings, screening } : (settings ?? study.settings),
    })
    const abort = new AbortController()
    const ended = this.#outcomeOf(run, abort.signal, screened).then((outcome) => {
      this.#active.delete(run.id)
      this.#emit({ kind: 'run-ended', run: file.finishRun(run, outcome) })
    })
    this.#active.set(run.id, { studyId, abort, ended })
    return run.summary
  }

  cancel(runId: number): void {
    this.#active.get(runId)?.abort.abort()
  }

  /** Cancels the runs of one study, or of all, and waits until they are recorded. */
  async stop(studyId?: number): Promise<void> {
    const runs = this.#runsOf(studyId)
    for (const run of runs) run.abort.abort()
    await Promise.all(runs.map((run) => run.ended))
  }

  #runsOf(studyId?: number): ActiveRun[] {
    return [...this.#active.values()].filter((run) => studyId === undefined || run.studyId === studyId)
  }

  #outcomeOf({ id: runId, input }: RecordedRun, signal: AbortSignal, earlier?: StudyResult): Promise<RunOutcome> {
    return outcomeOf(
      async (onProgress) => {
        const powerCase = await this.#tasks.run('editedCase', input)
        const warnings = await this.#tasks.run('caseWarnings', input.caseFile)
        const result = await this.#solve(powerCase, input.settings, { signal, onProgress }, earlier)
        return { ...result, warnings: joinWarnings({ powerCase, warnings }, input.settings, result.warnings) }
      },
      (progress) => this.#emit({ kind: 'progress', runId, studyId: input.studyId, progress }),
    )
  }
}
