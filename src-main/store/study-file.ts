import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type Database from 'better-sqlite3'
import { InputError } from '../../src-solver/network/problems.ts'
import type { StudyResult } from '../../src-solver/study/result.ts'
import { settingsSchema, type StudySettings } from '../../src-solver/study/settings.ts'
import { unpack } from '../api/codec.ts'
import type { RunSummary, StudyChange, StudySummary, UserFile } from '../api/contract.ts'
import { copyDatabase, createDatabase, isWritable, openDatabase } from './database.ts'
import { cannot, DAMAGED, guardFile } from './file-error.ts'
import { fromBlob, packedIn, toBlob } from './format.ts'
import type { NewStudy, RunInput, RunOutcome, StoredRun, StoredStudy } from './records.ts'
import { sha256, summariseOutcome } from './records.ts'

const INTERRUPTED = 'This run has no result: Tieline stopped before it was saved, or another Tieline is still at it.'

const STUDY_SUMMARY = `id, name, notes, case_name AS caseName, bus_count AS busCount, updated_at AS updatedAt,
  (SELECT count(*) FROM runs WHERE study_id = studies.id) AS runCount`
const RUN_SUMMARY = `runs.id, study_id AS studyId, started_at AS startedAt, status, message, method,
  total_cost AS totalCost, runs.edits, runs.settings`
const LIVE_RUNS = 'runs JOIN studies ON studies.id = study_id WHERE NOT deleted'

type Packed<Row, Key extends keyof Row> = Omit<Row, Key> & Record<Key, Uint8Array>
type RunRow = Packed<RunSummary, 'edits' | 'settings'>
type StudyRow = Packed<Omit<StoredStudy, 'caseFile'>, 'edits' | 'settings' | 'positions'>
type CaseColumns = { caseSha256: string; caseFileName: string }

/** One study file. Each method is one transaction, and throws a `FileError` where the file fails it. */
export class StudyFile {
  readonly path: string
  readonly #database: Database.Database

  private constructor(path: string) {
    this.path = resolve(path)
    this.#database = openDatabase(this.path)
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
    return !isWritable(this.path)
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
    return this.#read(() => this.#all(`SELECT ${STUDY_SUMMARY} FROM studies WHERE NOT deleted ORDER BY id DESC`))
  }

  /** The first study of a case with these very bytes. */
  findStudy(caseFile: UserFile): number | undefined {
    const query = 'SELECT id FROM studies WHERE case_sha256 = ? AND NOT deleted ORDER BY id'
    return this.#read(() => this.#all<{ id: number }>(query, sha256(caseFile.bytes))[0]?.id)
  }

  readStudy(studyId: number): StoredStudy {
    return this.#read(() => {
      const [row] = this.#all<StudyRow & CaseColumns>(
        `SELECT ${STUDY_SUMMARY}, edits, settings, positions, case_sha256 AS caseSha256, case_file_name AS caseFileName
         FROM studies WHERE id = ? AND NOT deleted`,
        studyId,
      )
      if (!row) throw this.#missing('study', studyId)
      const { caseSha256, caseFileName, ...study } = row
      return {
        ...study,
        edits: fromBlob(row.edits),
        settings: readSettings(row.settings),
        positions: fromBlob(row.positions),
        caseFile: this.#readCase({ caseSha256, caseFileName }),
      }
    })
  }

  addStudy(study: NewStudy): number {
    const { name, notes = '', edits = [], positions = [], settings = settingsSchema.parse({}) } = study
    return this.#write(() =>
      this.#insert('studies', {
        name,
        notes,
        ...this.#keepCase(study.caseFile),
        case_name: study.caseName,
        bus_count: study.busCount,
        updated_at: new Date().toISOString(),
        edits: toBlob(edits),
        positions: toBlob(positions),
        settings: toBlob(settings),
      }),
    )
  }

  updateStudy(studyId: number, { name, notes, edits, positions, settings }: StudyChange): void {
    this.#write(() =>
      this.#update('studies', studyId, {
        name,
        notes,
        edits: edits && toBlob(edits),
        positions: positions && toBlob(positions),
        settings: settings && toBlob(settings),
        updated_at: new Date().toISOString(),
      }),
    )
  }

  /** A deleted study is hidden, and can be brought back until `purgeDeleted`. */
  setDeleted(studyId: number, deleted: boolean): void {
    this.#write(() => this.#update('studies', studyId, { deleted: Number(deleted) }))
  }

  purgeDeleted(): void {
    if (!this.#read(() => this.#all('SELECT id FROM studies WHERE deleted').length)) return
    this.#write(() =>
      this.#database.exec(
        `DELETE FROM studies WHERE deleted;
         DELETE FROM cases WHERE sha256 NOT IN (SELECT case_sha256 FROM studies UNION SELECT case_sha256 FROM runs)`,
      ),
    )
  }

  /** Newest first; of all studies unless one is named. */
  listRuns(studyId?: number): RunSummary[] {
    const query = `SELECT ${RUN_SUMMARY} FROM ${LIVE_RUNS} AND study_id = coalesce(?, study_id) ORDER BY runs.id DESC`
    return this.#read(() => this.#all<RunRow>(query, studyId ?? null).map(runSummary))
  }

  readRun(runId: number): StoredRun {
    const { result, ...run } = this.readPackedRun(runId)
    return { ...run, result: result && (unpack(result) as StudyResult) }
  }

  readPackedRun(runId: number): StoredRun<Uint8Array> {
    return this.#read(() => {
      const [row] = this.#all<RunRow & CaseColumns & { studyName: string; version: string }>(
        `SELECT ${RUN_SUMMARY}, name AS studyName, version, runs.case_sha256 AS caseSha256,
           runs.case_file_name AS caseFileName
         FROM ${LIVE_RUNS} AND runs.id = ?`,
        runId,
      )
      if (!row) throw this.#missing('run', runId)
      const { studyName, version, caseSha256, caseFileName, ...summary } = row
      const [stored] = this.#all<{ result: Uint8Array }>('SELECT result FROM results WHERE run_id = ?', runId)
      return {
        summary: runSummary(summary),
        studyName,
        version,
        caseSha256,
        caseFile: this.#readCase({ caseSha256, caseFileName }),
        result: stored ? packedIn(stored.result) : null,
      }
    })
  }

  /** The run stands as interrupted until it is finished, so a crash leaves nothing to repair. */
  beginRun(run: RunInput): number {
    return this.#write(() => {
      this.#update('studies', run.studyId, { updated_at: run.startedAt })
      return this.#insert('runs', {
        study_id: run.studyId,
        ...this.#keepCase(run.caseFile),
        version: run.version,
        started_at: run.startedAt,
        status: 'interrupted',
        edits: toBlob(run.edits),
        settings: toBlob(run.settings),
      })
    })
  }

  finishRun(runId: number, outcome: RunOutcome): void {
    const { status, message, method, totalCost } = summariseOutcome(outcome)
    const result = 'result' in outcome && toBlob(outcome.result)
    this.#write(() => {
      this.#update('runs', runId, { status, message, method, total_cost: totalCost })
      if (result) this.#insert('results', { run_id: runId, result })
    })
  }

  #keepCase({ name, bytes }: UserFile): { case_sha256: string; case_file_name: string } {
    const digest = sha256(bytes)
    this.#database.prepare('INSERT OR IGNORE INTO cases (sha256, bytes) VALUES (?, ?)').run(digest, bytes)
    return { case_sha256: digest, case_file_name: name }
  }

  #readCase({ caseSha256, caseFileName }: CaseColumns): UserFile {
    const [row] = this.#all<{ bytes: Uint8Array }>('SELECT bytes FROM cases WHERE sha256 = ?', caseSha256)
    if (!row || sha256(row.bytes) !== caseSha256) throw cannot('read', this.path, DAMAGED)
    return { name: caseFileName, bytes: row.bytes }
  }

  #read<Value>(work: () => Value): Value {
    return guardFile('read', this.path, () => this.#database.transaction(work).deferred())
  }

  #write<Value>(work: () => Value): Value {
    return guardFile('save', this.path, () => this.#database.transaction(work).immediate())
  }

  #all<Row>(query: string, ...values: unknown[]): Row[] {
    return this.#database.prepare<unknown[], Row>(query).all(...values)
  }

  #insert(table: 'studies' | 'runs' | 'results', row: object): number {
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

/** Settings that were added after a study was stored take their defaults. */
function readSettings(blob: Uint8Array): StudySettings {
  return settingsSchema.parse(fromBlob(blob))
}

function runSummary({ message, method, edits, settings, ...run }: RunRow): RunSummary {
  return {
    ...run,
    message: run.status === 'interrupted' ? INTERRUPTED : (message ?? undefined),
    method: method ?? undefined,
    edits: fromBlob(edits),
    settings: readSettings(settings),
  }
}
