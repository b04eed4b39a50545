import assert from 'node:assert/strict'
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { before, test } from 'node:test'
import { StudyFile } from '../../src-main/store/study-file.ts'
import { readCase } from '../../src-solver/formats/read-case.ts'
import { runPowerFlow } from '../../src-solver/powerflow/run-power-flow.ts'
import { column, readArchive, readWorkbook } from '../export/read-back.ts'
import { folder, read, ringCase, tieline, tielineJson, write } from './run-cli.ts'

let first

before(async () => {
  write('ring.m', `${ringCase()}\nmpc.bus_name = {'=1+1'; '<b>'; 'C'; 'D'};`)
  write('loads.csv', 'probability,2,3,4\n0.5,18,20,23\n0.3,22,19,20\n0.2,21,24,17\n')
  const outputs = '--study ring.tieline --out first.xlsx --out solved.m'
  first = await tielineJson(`solve ring.m --scenarios loads.csv --method central --fresh 50 ${outputs}`)
  assert.equal(first.status, 0, first.stderr)
  assert.equal((await tieline('solve ring.m --scenarios 0 --method central --study ring.tieline')).status, 0)
  // What follows has the study file alone.
  for (const name of ['ring.m', 'loads.csv']) rmSync(join(folder, name))
})

test('runs lists what solve saved, newest first', async () => {
  const { runs } = (await tielineJson('runs ring.tieline')).json
  assert.deepEqual(
    runs.map(({ id, study, status, scenarios }) => [id, study, status, scenarios]),
    [
      [2, 'ring', 'optimal', 0],
      [1, 'ring', 'optimal', 3],
    ],
  )
  assert.equal(runs[1].totalCost, first.json.totalCost)
})

test('export gives the JSON and the workbook that solve gave', async () => {
  const { status, json } = await tielineJson('export ring.tieline --run 1 --out again.xlsx --out again.zip')
  assert.deepEqual([status, json], [0, first.json])
  const sheets = await readWorkbook(read('again.xlsx'))
  assert.deepEqual(sheets, await readWorkbook(read('first.xlsx')))
  assert.deepEqual(column(sheets.Buses, 'Name'), ['=1+1', '<b>', 'C', 'D'])
  assert.ok(readArchive(read('again.zip'))['scenarios.csv'])
})

test("the solved case's own power flow is the schedule", () => {
  const flow = runPowerFlow(readCase(read('solved.m'), 'solved.m').powerCase, { dcLines: false })
  assert.ok(Math.abs(flow.generators[0].pMw - first.json.generators[0].pMw) < 1e-3)
  flow.buses.forEach(({ vm }, index) => assert.ok(Math.abs(vm - first.json.buses[index].vm) < 1e-5))
})

test('rerun reaches the same numbers', async () => {
  const { status, json, stderr } = await tielineJson('rerun ring.tieline --run 1')
  assert.deepEqual(
    [status, json.reproduced, json.buses, json.outOfSample],
    [0, true, first.json.buses, first.json.outOfSample],
  )
  assert.match(stderr, /same as those of run 1/)
})

test("rerun applies a run's edits, and names a number that differs", async () => {
  const file = StudyFile.open(join(folder, 'ring.tieline'))
  const { caseFile, summary, result } = file.readRun(2)
  file.close()
  const altered = StudyFile.create(join(folder, 'altered.tieline'))
  const studyId = altered.addStudy({ name: 'altered', caseFile, caseName: 'ring', busCount: 4 })
  const edits = [{ kind: 'scale-load', factor: 1.5 }]
  altered.finishRun(altered.beginRun({ ...summary, studyId, caseFile, edits, version: '0.0.1' }), { result })
  altered.close()
  const { status, json, stderr } = await tielineJson('rerun altered.tieline')
  assert.deepEqual([status, json.reproduced, json.buses[1].supplyMw], [1, false, 30])
  assert.match(stderr, /differ from run 1, made by Tieline 0\.0\.1: totalCost was/)
})

test('a missing run or study file is bad input, and no file is created', async () => {
  const run = await tieline('export ring.tieline --run 9')
  assert.deepEqual([run.status, run.stderr], [2, 'error: ring.tieline holds no run 9.\n'])
  assert.equal((await tieline('runs nowhere.tieline')).status, 2)
  assert.ok(!existsSync(join(folder, 'nowhere.tieline')))
})
