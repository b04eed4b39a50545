import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import Database from 'better-sqlite3'
import { StudyFile } from '../../src-main/store/study-file.ts'
import { scratchFolder } from '../support/scratch.ts'
import { startService } from './support.ts'

test('a run that ends while another instance locks the file is kept, and can be saved elsewhere', async () => {
  const { service, call, addStudy, ended, notices } = await startService(scratchFolder())
  const studyId = await addStudy()
  const { path } = await call('workspace')
  const { id: runId } = await call('startRun', { studyId })
  const other = new Database(path).exec('BEGIN EXCLUSIVE')

  assert.match((await ended(runId)).saveError, /another Tieline or another program has locked it/)
  const { result } = await call('getRun', { runId })
  assert.equal(result.status, 'optimal')
  const elsewhere = await call('saveCopy', { path: join(scratchFolder(), 'elsewhere'), switchTo: true })
  assert.match(notices().join(), /holds only the runs that were not saved/)
  const [saved] = (await call('getStudy', { studyId: elsewhere.studies[0].id })).runs
  assert.deepEqual((await call('getRun', { runId: saved.id })).result, result)
  other.close()
  await service.close()
})

test('work that a lock kept out goes in at closing, once the lock is gone', async () => {
  const { service, call, addStudy, run } = await startService(scratchFolder())
  const studyId = await addStudy()
  const { path } = await call('workspace')
  const other = new Database(path).exec('BEGIN IMMEDIATE')
  const { totalCost, saveError } = await run(studyId)
  assert.match(saveError, /locked/)
  other.close()
  await service.close()

  const file = StudyFile.open(path)
  assert.deepEqual(
    file.listRuns().map((stored) => [stored.status, stored.totalCost]),
    [['optimal', totalCost]],
  )
  file.close()
})

test('a file that is deleted while open can still be saved whole', { skip: process.platform === 'win32' }, async () => {
  const { service, call, addStudy, run } = await startService(scratchFolder())
  const studyId = await addStudy()
  await run(studyId)
  rmSync((await call('workspace')).path)
  assert.match((await run(studyId)).saveError, /moved, replaced or deleted while open\. Save a copy/)
  await call('saveCopy', { path: join(scratchFolder(), 'copy'), switchTo: true })
  const { runs } = await call('getStudy', { studyId })
  assert.deepEqual(
    runs.map(({ status, saveError }) => saveError ?? status),
    ['optimal', 'optimal'],
  )
  await service.close()
})
