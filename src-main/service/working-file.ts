import { pack } from '../api/codec.ts'
import type { RunSummary, StudyChange, StudySummary } from '../api/contract.ts'
import { replaceDatabase } from '../store/database.ts'
import { FileError } from '../store/file-error.ts'
import type { NewStudy, RunInput, RunOutcome, StoredRun, StoredStudy } from '../store/records.ts'
import { sha256, summariseOutcome } from '../store/records.ts'
import { StudyFile } from '../store/study-file.ts'

/** A run that is under way, or whose outcome the file would not take. */
export interface HeldRun {
  /** Negative if the file would not even take its start. */
  id: number
  study: StoredStudy
  input: RunInput
  outcome?: RunOutcome
  saveError?: string
}

/** The open study file, overlaid with the runs and changes that are not in it. */
export class WorkingFile {
  readonly store: StudyFile
  readonly #runs = new Map<number, HeldRun>()
  readonly #changes = new Map<number, StudyChange>()
  #nextUnsavedId = -1
  #heldWorkIsCopied = false

  constructor(store: StudyFile) {
    this.store = store
  }

  /** Whether closing now would lose something. */
  get hasUnsavedWork(): boolean {
    return this.#runs.size + this.#changes.size > 0 && !this.#heldWorkIsCopied
  }

  listStudies(): StudySummary[] {
    return this.store.listStudies().map((study) => this.#overlay(study))
  }

  readStudy(studyId: number): StoredStudy {
    return { ...this.#overlay(this.store.readStudy(studyId)), ...this.#changes.get(studyId) }
  }

  /** Returns why the change is not saved, the first time that a study is in that state. */
  updateStudy(studyId: number, change: StudyChange): string | undefined {
    const earlier = this.#changes.get(studyId)
    const merged = { ...earlier, ...change }
    const refusal = refusalOf(() => this.store.updateStudy(studyId, merged))
    if (!refusal) return void this.#changes.delete(studyId)
    this.#changes.set(studyId, merged)
    this.#heldWorkIsCopied = false
    return earlier ? undefined : refusal
  }

  listRuns(studyId: number): RunSummary[] {
    const stored = this.store.listRuns(studyId).filter((run) => !this.#runs.has(run.id))
    const held = [...this.#runs.values()].filter((run) => run.study.id === studyId).map(summarise)
    return [...held.reverse(), ...stored].sort((a, b) => Date.parse(b.startedAt) - Date.parse(a.startedAt))
  }

  readPackedRun(runId: number): StoredRun<Uint8Array> {
    const run = this.#runs.get(runId)
    if (!run) return this.store.readPackedRun(runId)
    const { caseFile, version } = run.input
    const result = run.outcome && 'result' in run.outcome ? pack(run.outcome.result) : null
    const studyName = run.study.name
    return { summary: summarise(run), studyName, caseFile, caseSha256: sha256(caseFile.bytes), version, result }
  }

  beginRun(study: StoredStudy, version: string): HeldRun {
    const { id: studyId, caseFile, edits, settings } = study
    const input = { studyId, caseFile, edits, settings, version, startedAt: new Date().toISOString() }
    const run: HeldRun = { id: this.#nextUnsavedId--, study, input }
    run.saveError = refusalOf(() => (run.id = this.store.beginRun(input)))
    this.#runs.set(run.id, run)
    return run
  }

  finishRun(run: HeldRun, outcome: RunOutcome): RunSummary {
    run.outcome = outcome
    try {
      if (run.id > 0) this.store.finishRun(run.id, outcome)
    } catch (error) {
      run.saveError = (error as Error).message
    }
    if (run.saveError) this.#heldWorkIsCopied = false
    else this.#runs.delete(run.id)
    return summarise(run)
  }

  /** Tries the file again. Runs get new ids, so this is for just before closing. */
  retrySaving(): void {
    refusalOf(() => {
      for (const [studyId, change] of this.#changes) {
        this.store.updateStudy(studyId, change)
        this.#changes.delete(studyId)
      }
      for (const run of this.#finishedRuns()) {
        saveRun(this.store, run)
        this.#runs.delete(run.id)
      }
    })
  }

  /**
   * Saves everything, held work included, as another file. If the open file cannot be read any more, the copy has the
   * held runs alone, and the reason is returned.
   */
  saveCopy(path: string): string | undefined {
    const unreadable = this.#finishedRuns().length ? refusalOf(() => this.store.listStudies()) : undefined
    replaceDatabase(path, (draft) => {
      if (!unreadable) this.store.copyInto(draft)
      const copy = unreadable ? StudyFile.create(draft) : StudyFile.open(draft)
      try {
        if (unreadable) this.#saveHeldRunsAlone(copy)
        else this.#saveHeldWork(copy)
        copy.purgeDeleted()
      } finally {
        copy.close()
      }
    })
    this.#heldWorkIsCopied = true
    return unreadable
  }

  close(): void {
    refusalOf(() => this.store.purgeDeleted())
    this.store.close()
  }

  #saveHeldWork(copy: StudyFile): void {
    for (const [studyId, change] of this.#changes) copy.updateStudy(studyId, change)
    for (const run of this.#finishedRuns()) saveRun(copy, run)
  }

  #saveHeldRunsAlone(copy: StudyFile): void {
    const copiedIds = new Map<number, number>()
    for (const { study, input, outcome } of this.#finishedRuns()) {
      const latest: NewStudy = { ...study, ...this.#changes.get(study.id) }
      const studyId = copiedIds.get(study.id) ?? copy.addStudy(latest)
      copiedIds.set(study.id, studyId)
      copy.finishRun(copy.beginRun({ ...input, studyId }), outcome)
    }
  }

  #finishedRuns(): Required<HeldRun>[] {
    return [...this.#runs.values()].filter((run): run is Required<HeldRun> => run.outcome !== undefined)
  }

  #overlay<Study extends StudySummary>(study: Study): Study {
    const { name = study.name, notes = study.notes } = this.#changes.get(study.id) ?? {}
    const unsaved = [...this.#runs.values()].filter((run) => run.id < 0 && run.study.id === study.id)
    return { ...study, name, notes, runCount: study.runCount + unsaved.length }
  }
}

export function summarise({ id, input, outcome, saveError }: HeldRun): RunSummary {
  const { studyId, startedAt, settings, edits } = input
  const state = outcome ? summariseOutcome(outcome) : { status: 'running' as const, totalCost: null }
  return { id, studyId, startedAt, settings, edits, saveError, ...state }
}

function saveRun(store: StudyFile, { id, input, outcome }: Required<HeldRun>): void {
  store.finishRun(id > 0 ? id : store.beginRun(input), outcome)
}

/** The message of the `FileError` that `work` throws, if it does. */
function refusalOf(work: () => unknown): string | undefined {
  try {
    work()
    return undefined
  } catch (error) {
    if (error instanceof FileError) return error.message
    throw error
  }
}
