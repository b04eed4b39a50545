import type { RunSummary, Study, StudyChange, StudySummary } from '../api/contract.ts'
import { replaceDatabase } from '../store/database.ts'
import { refusalOf } from '../store/file-error.ts'
import { RecordedRun } from '../store/recorded-run.ts'
import { type RunInput, type RunOutcome, type StoredRun, type StoredStudy } from '../store/records.ts'
import { StudyFile, withFile } from '../store/study-file.ts'

/** A run that is under way, or whose outcome the file would not take. */
interface HeldRun {
  run: RecordedRun
  study: StoredStudy
}

/** The open study file, overlaid with the runs and changes that are not in it. */
export class WorkingFile {
  readonly store: StudyFile
  readonly #runs = new Map<number, HeldRun>()
  readonly #changes = new Map<number, StudyChange>()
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
    return this.#changed(this.#overlay(this.store.readStudy(studyId)))
  }

  /** Returns why the change is not saved, the first time that a study is in that state. */
  updateStudy(studyId: number, change: StudyChange): string | undefined {
    const earlier = this.#changes.get(studyId)
    const merged = { ...earlier, ...change }
    const refusal = refusalOf(() => this.store.updateStudy(studyId, merged))
    if (!refusal) return void this.#changes.delete(studyId)
    this.#changes.set(studyId, merged)
    this.#heldWorkIsCopied = false
    return earlier ? undefined : refusal.message
  }

  listRuns(studyId: number): Pick<Study, 'runs' | 'unreadableRuns'> {
    const stored = this.store.listRuns(studyId).filter((run) => !this.#runs.has(run.id))
    const held = [...this.#runs.values()].filter(({ study }) => study.id === studyId).map(({ run }) => run.summary)
    const runs = [...held.reverse(), ...stored.filter((run) => run.status !== 'unreadable')]
    return {
      runs: runs.sort((a, b) => Date.parse(b.startedAt) - Date.parse(a.startedAt)),
      unreadableRuns: stored.filter((run) => run.status === 'unreadable'),
    }
  }

  readRun(runId: number): StoredRun {
    const held = this.#runs.get(runId)
    if (!held) return this.store.readRun(runId)
    const { summary, input, outcome } = held.run
    const { caseFile, version } = input
    const result = outcome && 'result' in outcome ? outcome.result : null
    const { name: studyName, coordinated } = held.study
    return { summary, studyName, coordinated, caseFile, version, result }
  }

  beginRun(study: StoredStudy, input: RunInput): RecordedRun {
    const run = new RecordedRun(this.store, input)
    this.#runs.set(run.id, { run, study })
    return run
  }

  finishRun(run: RecordedRun, outcome: RunOutcome): RunSummary {
    run.finish(outcome)
    if (run.refusal) this.#heldWorkIsCopied = false
    else this.#runs.delete(run.id)
    return run.summary
  }

  renameRun(runId: number, name: string): void {
    const held = this.#runs.get(runId)?.run
    if (!held?.refusal) this.store.renameRun(runId, name)
    if (held) held.input.name = name
  }

  /** Tries the file again. Runs get new ids, so this is for just before closing. */
  retrySaving(): void {
    refusalOf(() => {
      for (const [studyId, change] of this.#changes) {
        this.store.updateStudy(studyId, change)
        this.#changes.delete(studyId)
      }
      for (const { run } of this.#finishedRuns()) {
        run.saveIn(this.store)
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
      withFile(unreadable ? StudyFile.create(draft) : StudyFile.open(draft), (copy) => {
        if (unreadable) this.#saveHeldRunsAlone(copy)
        else this.#saveHeldWork(copy)
        copy.purgeDeleted()
      })
    })
    this.#heldWorkIsCopied = true
    return unreadable?.message
  }

  close(): void {
    refusalOf(() => this.store.purgeDeleted())
    this.store.close()
  }

  #saveHeldWork(copy: StudyFile): void {
    for (const [studyId, change] of this.#changes) copy.updateStudy(studyId, change)
    for (const { run } of this.#finishedRuns()) run.saveIn(copy)
  }

  #saveHeldRunsAlone(copy: StudyFile): void {
    const copiedIds = new Map<number, number>()
    for (const { study, run } of this.#finishedRuns()) {
      const studyId = copiedIds.get(study.id) ?? copy.addStudy(this.#changed(study))
      copiedIds.set(study.id, studyId)
      run.saveIn(copy, studyId)
    }
  }

  #finishedRuns(): HeldRun[] {
    return [...this.#runs.values()].filter(({ run }) => run.outcome)
  }

  #changed(study: StoredStudy): StoredStudy {
    const change = this.#changes.get(study.id) ?? {}
    const { caseOptions: options = study.caseFile.options, ...others } = change
    const faults = Object.fromEntries(Object.entries(study.faults).filter(([part]) => !(part in change)))
    return { ...study, ...others, caseFile: { ...study.caseFile, options }, faults }
  }

  #overlay<Summary extends StudySummary>(study: Summary): Summary {
    const { name = study.name, notes = study.notes } = this.#changes.get(study.id) ?? {}
    const unsaved = [...this.#runs.values()].filter(({ run }) => run.id < 0 && run.input.studyId === study.id)
    return { ...study, name, notes, runCount: study.runCount + unsaved.length }
  }
}
