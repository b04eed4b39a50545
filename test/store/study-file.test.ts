import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { copyFileSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import Database from 'better-sqlite3'
import fc from 'fast-check'
import { pack, unpack } from '../../src-main/api/codec.ts'
import { readSample } from '../../src-main/service/samples.ts'
import { openDatabase } from '../../src-main/store/database.ts'
import { FileError } from '../../src-main/store/file-error.ts'
import { MIGRATIONS } from '../../src-main/store/format.ts'
import { StudyFile } from '../../src-main/store/study-file.ts'
import { readCase } from '../../src-solver/formats/read-case.ts'
import { settingsSchema } from '../../src-solver/studies/kinds.ts'
import { study } from '../support/engine.ts'
import { scratchFolder } from '../support/scratch.ts'

const caseFile = { name: 'grid.m', options: {}, bytes: Buffer.from('\ufeff% any bytes\r\n'.repeat(2000), 'utf16le') }
const result = await study(readCase(readSample('ieee14').bytes, 'ieee14.m').powerCase, {
  ...{ method: 'central', scenarios: 300, keep: 2, clusters: 2, freshScenarios: 0 },
}).then((solved) => unpack(pack({ ...solved, tieMismatchMw: NaN })))
const input = {
  caseFile,
  edits: [{ kind: 'scale-load', factor: 1.1 }],
  settings: settingsSchema.parse({ seed: 7 }),
  startedAt: '2026-01-02T03:04:05.000Z',
  version: '0.1.0',
}

/** A closed file with study 1 and its finished run 1. */
function filledFile() {
  const file = StudyFile.create(join(scratchFolder(), 'plan.tieline'))
  const studyId = file.addStudy({ name: "'); DROP TABLE runs; --", caseFile, caseName: 'grid', busCount: 14 })
  file.finishRun(file.beginRun({ studyId, ...input }), { result })
  file.close()
  return file.path
}

function execute(path, sql) {
  new Database(path).exec(sql).close()
}

function folderContents(path) {
  return readdirSync(dirname(path)).map((name) => [name, readFileSync(join(dirname(path), name))])
}

test('a run keeps its own case, edits, settings and result when the study moves on', () => {
  const file = StudyFile.open(filledFile())
  file.updateStudy(1, { settings: settingsSchema.parse({ seed: 8 }), edits: [], notes: 'later' })
  const run = file.readRun(1)
  assert.deepEqual(run.caseFile, caseFile)
  assert.deepEqual(run.result, result)
  assert.deepEqual([run.summary.settings, run.summary.edits], [input.settings, input.edits])
  assert.deepEqual([run.summary.status, run.summary.totalCost], ['optimal', result.totalCost])
  assert.equal(run.studyName, "'); DROP TABLE runs; --")
  assert.equal(file.readStudy(1).settings.seed, 8)
  assert.deepEqual(readdirSync(dirname(file.path)), ['plan.tieline'])
  file.close()
})

test('a run that was never finished is interrupted, and a failed one says why', () => {
  const file = StudyFile.open(filledFile())
  file.beginRun({ studyId: 1, ...input })
  file.finishRun(file.beginRun({ studyId: 1, ...input }), { failure: 'No costs.' })
  const [failed, interrupted] = file.listRuns(1)
  assert.deepEqual([failed.status, failed.message, failed.totalCost], ['failed', 'No costs.', null])
  assert.deepEqual([interrupted.status, file.readRun(interrupted.id).result], ['interrupted', null])
  assert.throws(() => file.readRun(9), /plan\.tieline holds no run 9/)
  file.close()
})

test('a deleted study comes back with its runs, and once purged leaves nothing behind', () => {
  const file = StudyFile.open(filledFile())
  const fullSize = statSync(file.path).size
  file.setDeleted(1, true)
  assert.deepEqual([file.listStudies(), file.listRuns(), file.findStudy(caseFile)], [[], [], undefined])
  file.setDeleted(1, false)
  assert.deepEqual(file.readRun(1).result, result)
  file.setDeleted(1, true)
  file.purgeDeleted()
  assert.throws(() => file.setDeleted(1, false), /holds no study 1/)
  assert.ok(statSync(file.path).size < fullSize / 2)
  assert.ok(!readFileSync(file.path).includes('DROP TABLE'))
  file.close()
})

const REFUSED = {
  'a file that is no database': [(path) => writeFileSync(path, randomBytes(5000)), /not a Tieline study file/],
  'an empty file': [(path) => writeFileSync(path, ''), /it is empty/],
  'a file cut short': [(path) => truncateSync(path, 20_000), /damaged/],
  'a file with a page overwritten': [
    (path) => writeFileSync(path, readFileSync(path).fill(255, 8192, 12288)),
    /damaged/,
  ],
  'a newer format': [(path) => execute(path, 'PRAGMA user_version = 99'), /newer Tieline wrote it \(format 99/],
  "another program's database, with its log not yet merged": [
    (path) => {
      const source = join(scratchFolder(), 'other.db')
      const other = new Database(source).exec('PRAGMA journal_mode = WAL; CREATE TABLE mail (subject)')
      for (const suffix of ['', '-wal']) copyFileSync(source + suffix, path + suffix)
      other.close()
    },
    /another program's database/,
  ],
}

for (const [what, [spoil, message]] of Object.entries(REFUSED)) {
  test(`${what} is refused and left untouched`, () => {
    const path = filledFile()
    spoil(path)
    const before = folderContents(path)
    assert.throws(() => StudyFile.openOrCreate(path), message)
    assert.deepEqual(folderContents(path), before)
  })
}

test('a flipped bit anywhere gives the right result or a refusal, never other numbers', () => {
  const path = filledFile()
  const original = readFileSync(path)
  const property = fc.property(fc.noBias(fc.nat(original.length - 1)), fc.nat(7), (place, bit) => {
    const bytes = Buffer.from(original)
    bytes[place] ^= 1 << bit
    writeFileSync(path, bytes)
    let file, run
    try {
      file = StudyFile.open(path)
      run = file.readRun(1)
    } catch (error) {
      return error instanceof FileError
    } finally {
      file?.close()
    }
    assert.deepEqual([run.result, run.caseFile.bytes, run.summary.settings], [result, caseFile.bytes, input.settings])
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('a migration backs the file up first, and one that fails changes nothing', () => {
  const path = filledFile()
  copyFileSync(path, `${path}.format-${MIGRATIONS.length}.bak`)
  const before = folderContents(path)
  assert.throws(() => openDatabase(path, [...MIGRATIONS, 'DELETE FROM runs; no such statement']), /syntax error/)
  assert.deepEqual(folderContents(path), before)

  const migrated = openDatabase(path, [...MIGRATIONS, 'DELETE FROM runs']).database
  assert.equal(migrated.pragma('user_version', { simple: true }), MIGRATIONS.length + 1)
  migrated.close()
  for (const name of [`format-${MIGRATIONS.length}.bak`, `format-${MIGRATIONS.length}.2.bak`]) {
    const backup = StudyFile.open(`${path}.${name}`)
    assert.deepEqual(backup.readRun(1).result, result)
    backup.close()
  }
})

test('a newton run of a version that mispriced limits at the ties is read with a warning, and no other run is', () => {
  const file = StudyFile.create(join(scratchFolder(), 'plan.tieline'))
  const studyId = file.addStudy({ name: 'grid', caseFile, caseName: 'grid', busCount: 14 })
  const isWarned = (method, version) => {
    const runId = file.beginRun({ studyId, ...input, version })
    file.finishRun(runId, { result: { ...result, method } })
    return file.readRun(runId).result.warnings.some((warning) => /shadow prices may be wrong/.test(warning))
  }
  const versions = ['0.1.0', '0.2.0', '0.2.1', '0.2.2', '0.2.10', '0.10.0']
  assert.deepEqual(
    versions.filter((version) => isWarned('newton', version)),
    versions.slice(0, 3),
  )
  assert.equal(isWarned('admm', '0.1.0'), false)
  file.close()
})
