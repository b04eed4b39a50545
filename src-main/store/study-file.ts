import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type Database from 'better-sqlite3'
import { InputError, settingsSchema } from '../../src-solver/index.ts'
import type {
  CaseFile,
  RunHeading,
  RunSummary,
  StudyChange,
  StudyPart,
  StudySummary,
  UnreadableRun,
} from '../api/contract.ts'
import { copyDatabase, createDatabase, isWritable, openDatabase } from './database.ts'
import { DocumentStore, type Owner } from './document-store.ts'
import { DocumentFault, type DocumentKind, type Documents } from './documents.ts'
import { cannot, DAMAGED, FileError, guardFile } from './file-error.ts'
import { withKnownFaults } from './known-faults.ts'
import {
  optionsSha256,
  sha256,
  summariseOptions,
  summariseOutcome,
  type NewStudy,
  type RunInput,
  type RunOutcome,
  type StoredRun,
  type StoredStudy,
} from './records.ts'

const INTERRUPTED = 'This run has no result: Tieline stopped before it was saved, or another Tieline is still at it.'

const DOCUMENT_NAMES: Record<DocumentKind, string> = {
  caseOptions: 'import options',
  edits: 'edits',
  positions: 'layout',
  settings: 'settings',
  result: 'result',
}

const STUDY_SUMMARY = `id, name, notes, case_name AS caseName, bus_count AS busCount, updated_at AS updatedAt, coordinated,
  (SELECT count(*) FROM runs WHERE study_id = studies.id) AS runCount`
const RUN_SUMMARY = `runs.id, study_id AS studyId, runs.name, based_on AS basedOnRunId, started_at AS startedAt, status,
  message, method, total_cost AS totalCost`
const LIVE_RUNS = 'runs JOIN studies ON studies.id = study_id WHERE NOT deleted'

type RunRow = Omit<RunSummary, 'edits' | 'settings' | 'caseOptionsSha256'>
type CaseColumns = { caseSha256: string; caseFileName: string }

/** A fault of one study or run, which leaves the rest of the file sound. */
class UnreadableDocument extends FileError {}

/** One study file. Each method is one transaction, and throws a `FileError` where the file fails it. */
export class StudyFile {
  readonly path: string
  readonly #database: Database.Database
  readonly #documents: DocumentStore
  readonly #upgradeRefusal?: FileError
  /** Runs whose large tables were found faulty. Listing does not read those. */
  readonly #faultyRuns = new Map<number, UnreadableDocument>()

  private constructor(path: string) {
    this.path = resolve(path)
    const { database, refusal } = openDatabase(this.path)
    this.#database = database
    this.#documents = new DocumentStore(database)
    this.#upgradeRefusal = refusal
  }

  static open(path: string): StudyFile {
    return new StudyFile(path)
  }

  /** Replaces whatever is at `path`. */
  static create(path: string): StudyFile {
    createDatabase(resolve(path))
    return new StudyFile(path)
  }

  static openOrCreate(path: string): StudyFile {
    return existsSync(path) ? StudyFile.open(path) : StudyFile.create(path)
  }

  get readOnly(): boolean {
    return this.#upgradeRefusal !== undefined || !isWritable(this.path)
  }

  close(): void {
    this.#database.close()
  }

  /** Writes a compact copy into an empty file. */
  copyInto(path: string): void {
    copyDatabase(this.#database, path)
  }

  /** Newest first. */
  listStudies(): StudySummary[] {
    const query = `SELECT ${STUDY_SUMMARY} FROM studies WHERE NOT deleted ORDER BY id DESC`
    return this.#read(() => this.#all<StudySummary>(query).map((row) => ({ ...row, coordinated: !!row.coordinated })))
  }

  /** The first study of a case with these very bytes and options. */
  findStudy(caseFile: CaseFile): number | undefined {
    const query = 'SELECT id FROM studies WHERE case_sha256 = ? AND NOT deleted ORDER BY id'
    const wanted = optionsSha256(caseFile.options)
    const matches = ({ id }: { id: number }): boolean =>
      unlessUnreadable(
        () => optionsSha256(this.#document({ studyId: id }, 'caseOptions')) === wanted,
        () => false,
      )
    return this.#read(() => this.#all<{ id: number }>(query, sha256(caseFile.bytes)).find(matches)?.id)
  }

  readStudy(studyId: number): StoredStudy {
    return this.#read(() => {
      const [row] = this.#all<StudySummary & CaseColumns>(
        `SELECT ${STUDY_SUMMARY}, case_sha256 AS caseSha256, case_file_name AS caseFileName
         FROM studies WHERE id = ? AND NOT deleted`,
        studyId,
      )
      if (!row) throw this.#missing('study', studyId)
      const { caseSha256, caseFileName, ...study } = row
      const faults: StoredStudy['faults'] = {}
      const part = <Part extends StudyPart>(kind: Part, blank: Documents[Part]): Documents[Part] =>
        unlessUnreadable(
          () => this.#document({ studyId }, kind),
          (message) => ((faults[kind] = message), blank),
        )
      return {
        ...study,
        coordinated: !!study.coordinated,
        edits: part('edits', []),
        settings: part('settings', settingsSchema.parse({})),
        positions: part('positions', []),
        caseFile: { ...this.#readCase({ caseSha256, caseFileName }), options: part('caseOptions', {}) },
        faults,
      }
    })
  }

  addStudy(study: NewStudy): number {
    const { name, caseFile, notes = '', edits = [], positions = [], settings = settingsSchema.parse({}) } = study
    return this.#write(() => {
      const studyId = this.#insert('studies', {
        name,
        notes,
        ...this.#keepCase(caseFile),
        case_name: study.caseName,
        bus_count: study.busCount,
        coordinated: Number(study.coordinated ?? false),
        updated_at: new Date().toISOString(),
      })
      this.#documents.write({ studyId }, { caseOptions: caseFile.options ?? {}, edits, positions, settings })
      return studyId
    })
  }

  updateStudy(studyId: number, { name, notes, ...documents }: StudyChange): void {
    this.#write(() => {
      this.#update('studies', studyId, { name, notes, updated_at: new Date().toISOString() })
      this.#documents.write({ studyId }, documents)
    })
  }

  /** A deleted study is hidden, and can be brought back until `purgeDeleted`. */
  setDeleted(studyId: number, deleted: boolean): void {
    this.#write(() => this.#update('studies', studyId, { deleted: Number(deleted) }))
  }

  purgeDeleted(): void {
    if (!this.#read(() => this.#all('SELECT id FROM studies WHERE deleted').length)) return
    this.#write(() => {
      this.#database.exec(
        `DELETE FROM studies WHERE deleted;
         DELETE FROM cases WHERE sha256 NOT IN (SELECT case_sha256 FROM studies UNION SELECT case_sha256 FROM runs)`,
      )
      this.#documents.dropUnusedTables()
    })
  }

  /** Newest first; of all studies unless one is named. */
  listRuns(studyId?: number): (RunSummary | UnreadableRun)[] {
    const query = `SELECT ${RUN_SUMMARY} FROM ${LIVE_RUNS} AND study_id = coalesce(?, study_id) ORDER BY runs.id DESC`
    return this.#read(() =>
      this.#all<RunRow>(query, studyId ?? null).map((row) =>
        unlessUnreadable<RunSummary | UnreadableRun>(
          () => this.#runDocuments(row, { tables: false }).summary,
          (message) => ({ ...headingOf(row), status: 'unreadable', message }),
        ),
      ),
    )
  }

  readRun(runId: number): StoredRun {
    return this.#read(() => {
      const [row] = this.#all<RunRow & CaseColumns & { studyName: string; coordinated: number; version: string }>(
        `SELECT ${RUN_SUMMARY}, studies.name AS studyName, coordinated, version, runs.case_sha256 AS caseSha256,
           runs.case_file_name AS caseFileName
         FROM ${LIVE_RUNS} AND runs.id = ?`,
        runId,
      )
      if (!row) throw this.#missing('run', runId)
      const { studyName, coordinated, version, caseSha256, caseFileName, ...run } = row
      try {
        const { summary, options, result } = this.#runDocuments(run, { tables: true })
        const caseFile = { ...this.#readCase({ caseSha256, caseFileName }), options }
        return {
          summary,
          studyName,
          coordinated: !!coordinated,
          version,
          caseFile,
          result: result && withKnownFaults(result, version),
        }
      } catch (error) {
        if (error instanceof UnreadableDocument) this.#faultyRuns.set(runId, error)
        throw error
      }
    })
  }

  /** The run stands as interrupted until it is finished, so a crash leaves nothing to repair. */
  beginRun({ studyId, name = '', basedOnRunId, caseFile, edits, settings, version, startedAt }: RunInput): number {
    return this.#write(() => {
      this.#update('studies', studyId, { updated_at: startedAt })
      const runId = this.#insert('runs', {
        study_id: studyId,
        name,
        based_on: this.#all<{ id: number }>('SELECT id FROM runs WHERE id = ?', basedOnRunId)[0]?.id,
        ...this.#keepCase(caseFile),
        version,
        started_at: startedAt,
        status: 'interrupted',
      })
      this.#documents.write({ runId }, { caseOptions: caseFile.options ?? {}, edits, settings })
      return runId
    })
  }

  finishRun(runId: number, outcome: RunOutcome): void {
    const { status, message, method, totalCost } = summariseOutcome(outcome)
    this.#write(() => {
      this.#update('runs', runId, { status, message, method, total_cost: totalCost })
      if ('result' in outcome) this.#documents.write({ runId }, { result: outcome.result })
    })
  }

  renameRun(runId: number, name: string): void {
    this.#write(() => this.#update('runs', runId, { name }))
  }

  #runDocuments(
    { message, method, basedOnRunId, ...row }: RunRow,
    ofResult: { tables: boolean },
  ): Pick<StoredRun, 'summary' | 'result'> & { options: Documents['caseOptions'] } {
    if (this.#faultyRuns.has(row.id)) throw this.#faultyRuns.get(row.id)
    const owner = { runId: row.id }
    const options = this.#document(owner, 'caseOptions')
    const summary = {
      ...row,
      basedOnRunId: basedOnRunId ?? undefined,
      message: row.status === 'interrupted' ? INTERRUPTED : (message ?? undefined),
      method: method ?? undefined,
      edits: this.#document(owner, 'edits'),
      settings: this.#document(owner, 'settings'),
      ...summariseOptions(options),
    }
    const hasResult = row.status !== 'interrupted' && row.status !== 'failed'
    return { summary, options, result: hasResult ? this.#document(owner, 'result', ofResult) : null }
  }

  #document<Kind extends DocumentKind>(owner: Owner, kind: Kind, options?: { tables: boolean }): Documents[Kind] {
    try {
      return this.#documents.read(owner, kind, options)
    } catch (error) {
      if (!(error instanceof DocumentFault)) throw error
      const whose = 'runId' in owner ? "run's" : "study's"
      throw new UnreadableDocument(`This ${whose} ${DOCUMENT_NAMES[kind]} cannot be read: ${error.message}.`)
    }
  }

  #keepCase({ name, bytes }: CaseFile): { case_sha256: string; case_file_name: string } {
    const digest = sha256(bytes)
    this.#database.prepare('INSERT OR IGNORE INTO cases (sha256, bytes) VALUES (?, ?)').run(digest, bytes)
    return { case_sha256: digest, case_file_name: name }
  }

  #readCase({ caseSha256, caseFileName }: CaseColumns): CaseFile {
    const [row] = this.#all<{ bytes: Uint8Array }>('SELECT bytes FROM cases WHERE sha256 = ?', caseSha256)
    if (!row || sha256(row.bytes) !== caseSha256) throw cannot('read', this.path, DAMAGED)
    return { name: caseFileName, bytes: row.bytes }
  }

  #read<Value>(work: () => Value): Value {
    return guardFile('read', this.path, () => this.#database.transaction(work).deferred())
  }

  #write<Value>(work: () => Value): Value {
    if (this.#upgradeRefusal) throw this.#upgradeRefusal
    try {
      return guardFile('save', this.path, () => this.#database.transaction(work).immediate())
    } catch (error) {
      throw error instanceof DocumentFault
        ? cannot('save', this.path, `in what is to be saved, ${error.message}`)
        : error
    }
  }

  #all<Row>(query: string, ...values: unknown[]): Row[] {
    return this.#database.prepare<unknown[], Row>(query).all(...values)
  }

  #insert(table: 'studies' | 'runs', row: object): number {
    const columns = Object.keys(row)
    const query = `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map((column) => `@${column}`).join()})`
    return Number(this.#database.prepare(query).run(row).lastInsertRowid)
  }

  /** Undefined columns keep their values. */
  #update(table: 'studies' | 'runs', id: number, row: object): void {
    const given = Object.entries(row).filter(([, value]) => value !== undefined)
    const query = `UPDATE ${table} SET ${given.map(([column]) => `${column} = ?`).join()} WHERE id = ?`
    const { changes } = this.#database.prepare(query).run(...given.map(([, value]) => value), id)
    if (!changes) throw this.#missing(table === 'runs' ? 'run' : 'study', id)
  }

  #missing(kind: 'study' | 'run', id: number): InputError {
    return new InputError(`${basename(this.path)} holds no ${kind} ${id}.`)
  }
}

export function withFile<Value>(file: StudyFile, work: (file: StudyFile) => Value): Value {
  try {
    return work(file)
  } finally {
    file.close()
  }
}

function unlessUnreadable<Value>(read: () => Value, instead: (message: string) => Value): Value {
  try {
    return read()
  } catch (error) {
    if (error instanceof UnreadableDocument) return instead(error.message)
    throw error
  }
}

function headingOf({ id, studyId, name, startedAt }: RunHeading): RunHeading {
  return { id, studyId, name, startedAt }
}
