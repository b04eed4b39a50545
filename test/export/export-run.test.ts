import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exportRun } from '../../src-main/export/export-run.ts'
import { MAX_SCENARIO_VALUES } from '../../src-main/export/study-tables.ts'
import { splitToFit } from '../../src-main/export/workbook.ts'
import { settingsSchema } from '../../src-solver/studies/kinds.ts'
import { evaluation, recourseResult, studyResult, unsolved } from '../report/fixtures.ts'
import { column, readArchive, readCsv, readWorkbook, rowNamed } from './read-back.ts'

function table(columns, rows) {
  const data = Float64Array.from(rows.flatMap((row) => [...row, ...Array(columns - row.length).fill(0)]))
  return { rows: rows.length, columns, data }
}

function run(result = studyResult(), busNames = ['=1+1', '<b>', 'Zürich']) {
  const bus = table(13, [[10], [20], [30]])
  const gen = table(21, [[10, 0, 0, Infinity, -50, 1, 100, 1, 200], [20], [30, 0, 0, 9, -9, 1, 100, 1, 40]])
  return {
    studyName: 'North: winter/peak',
    powerCase: { name: 'north', baseMva: 100, bus, gen, branch: table(13, []), busNames, extras: [] },
    edits: [{ kind: 'scale-load', factor: 1.1 }],
    settings: settingsSchema.parse({ seed: 42 }),
    result,
    startedAt: '2026-01-02T03:04:05.000Z',
    version: '1.2.3',
    caseFile: { name: 'north.m', bytes: new TextEncoder().encode('abc') },
  }
}

const sheetsOf = async (...parts) => readWorkbook((await exportRun('xlsx', run(...parts))).bytes)

const RATING = { kind: 'rating', element: 'branch', id: 1, limit: 100, unit: 'MVA' }

test('the workbook holds every table, with numbers as numbers under headers with units', async () => {
  const sheets = await sheetsOf()
  assert.equal(
    Object.keys(sheets).join(),
    'Summary,Settings,Comparison,Buses,Generators,Branches,Ties,Generator schedule,Regions,Exchanges,Scenarios,Scenario values,Convergence',
  )
  assert.deepEqual(rowNamed(sheets.Comparison, 'Total cost ($/h)'), [1000, 1000.02, 1400, 1211])
  assert.deepEqual(rowNamed(sheets.Comparison, 'LOSP (%)'), [null, null, 52, 0])
  assert.deepEqual(column(sheets.Buses, 'Voltage (p.u.)'), [1.01, 1.02, 1.03])
  assert.deepEqual(column(sheets.Generators, 'Maximum Q (Mvar)'), [null, 9])
  assert.deepEqual(column(sheets.Generators, 'Maximum P (MW)'), [200, 40])
  assert.deepEqual(column(sheets.Branches, 'Loading (%)'), [7, null, null])
  assert.deepEqual(column(sheets.Ties, 'From region'), [7, 1])
  assert.deepEqual(column(sheets.Scenarios, 'Probability after reduction'), [0.7, null, 0.3])
  assert.deepEqual(column(sheets.Scenarios, 'Uncertain load (MW)'), [83, 75, 85])
  assert.deepEqual(column(sheets.Scenarios, 'Extra slack, schedule (MW)'), [1.5, null, -2])
  assert.deepEqual(column(sheets['Scenario values'], 'Generator 3 (MW)'), [20, 26, 22])
  assert.deepEqual(column(sheets.Convergence, 'Solve'), ['Baseline', 'Baseline by regions', 'Proposed schedule'])
})

test('the settings sheet says where the numbers came from', async () => {
  const { Settings } = await sheetsOf()
  const labels = ['Case file SHA-256', 'What-if edit', 'Tieline version', 'Seed', 'Load sigma (%)']
  const values = labels.flatMap((label) => rowNamed(Settings, label))
  // The digest of "abc", from FIPS 180.
  const digest = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'
  assert.deepEqual(values, [digest, 'All load × 1.1', '1.2.3', 42, 10])
})

test('names stay text, no sheet has a formula, and every header row is frozen', async () => {
  for (const names of [
    ['=1+1', '<b>', 'Zürich & Söhne'],
    ['constructor', '__proto__', '007'],
  ]) {
    assert.deepEqual(column((await sheetsOf(studyResult(), names)).Buses, 'Name'), names)
  }
  const parts = readArchive((await exportRun('xlsx', run(studyResult(), ['=1+1', '_x0041_', 'c']))).bytes)
  const sheets = Object.keys(parts).filter((name) => /worksheets\/sheet\d+\.xml$/.test(name))
  assert.equal(sheets.length, 13)
  for (const name of sheets) {
    assert.doesNotMatch(parts[name], /<f[ >]|NaN|Infinity/)
    assert.match(parts[name], /<pane [^>]*ySplit="1"[^>]*state="frozen"/)
  }
  assert.match(parts['xl/sharedStrings.xml'], /_x005F_x0041_/)
})

test('each table has a filter over all of its rows and columns, and lists of items have none', async () => {
  const { bytes } = await exportRun('xlsx', run())
  const parts = readArchive(bytes)
  Object.entries(await readWorkbook(bytes)).forEach(([title, rows], index) => {
    const [, range] = /<\/sheetData><autoFilter ref="(.*?)"/.exec(parts[`xl/worksheets/sheet${index + 1}.xml`]) ?? []
    if (rows[0].length === 2) return assert.equal(range, undefined)
    const last = String.fromCharCode(64 + rows[0].length)
    assert.equal(range, `A1:${last}${rows.length}`)
    assert.ok(
      parts['xl/workbook.xml'].includes(`localSheetId="${index}" hidden="1">'${title}'!$A$1:$${last}$${rows.length}<`),
    )
  })
})

test('the generator schedule has one row for each unit, which says where it is', async () => {
  const schedule = (await sheetsOf())['Generator schedule']
  assert.deepEqual(column(schedule, 'Where'), ['bus 10 =1+1', 'bus 30 Zürich'])
  assert.equal(column(schedule, 'P, proposed schedule (MW)')[0], 66)
  assert.equal(column(schedule, 'Q, proposed schedule (Mvar)')[1], -2)
})

test('a solved case says when its load is scheduled supply', async () => {
  const result = studyResult()
  const withSupply = (extraMw) =>
    run({ ...result, branches: [], buses: result.buses.map((bus) => ({ ...bus, loadMw: 10, supplyMw: 10 + extraMw })) })
  const { bytes, warnings } = await exportRun('matpower', withSupply(1))
  assert.match(
    warnings[0],
    /Pd holds each bus's scheduled supply, not its load: 33.00 MW in all, for a forecast load of 30.00 MW/,
  )
  assert.ok(new TextDecoder().decode(bytes).includes(`% ${warnings[0]}`))
  assert.doesNotMatch((await exportRun('matpower', withSupply(0))).warnings.join(), /supply/)
})

test('the CSV archive holds the same tables, and disarms text but not negative numbers', async () => {
  const names = ['=1+1', '@SUM(A1)\n"x", y', 'Zürich']
  const file = await exportRun('csv', run(studyResult(), names))
  const files = readArchive(file.bytes)
  const sheets = await sheetsOf(studyResult(), names)
  assert.equal(file.name, 'North_ winter_peak-csv.zip')
  assert.equal(Object.keys(files).length, Object.keys(sheets).length)
  assert.deepEqual(readCsv(files['comparison.csv']), sheets.Comparison)
  const flows = (rows) => rows.map((row) => row.slice(6))
  assert.deepEqual(flows(readCsv(files['branches.csv'])), flows(sheets.Branches))
  assert.deepEqual(column(readCsv(files['branches.csv']), 'To name'), [`'@SUM(A1) "x", y`, `'${names[0]}`, 'Zürich'])
  assert.deepEqual(column(readCsv(files['buses.csv']), 'Name'), [`'${names[0]}`, `'${names[1]}`, 'Zürich'])
  assert.deepEqual(column(readCsv(files['buses.csv']), 'Angle (deg)'), [-10, -20, -30])
})

test('a run without a solution exports its cause and nothing that looks like a schedule', async () => {
  const result = studyResult({ ...unsolved('infeasible', 'Too tight.'), relaxations: [{ ...RATING, amount: 12.5 }] })
  const sheets = await sheetsOf(result)
  assert.deepEqual(rowNamed(sheets.Summary, 'Cause'), ['Too tight.'])
  assert.deepEqual(column(sheets['Limits that must give'], 'Amount'), [12.5])
  assert.ok(!sheets.Comparison && !sheets.Buses && !sheets.Generators)
  assert.ok(sheets.Summary.every(([label]) => !/cost|LOSP/i.test(label)))
  await assert.rejects(exportRun('matpower', run(result)), /no solved case to export: the run is infeasible/)
})

test('binding limits, out-of-sample figures, violations and the frontier get their sheets', async () => {
  const violations = [{ ...RATING, probability: 0.25, worstExcess: 3 }]
  const sheets = await sheetsOf(
    studyResult(
      {
        bindingLimits: [{ ...RATING, shadowPrice: 2.5 }],
      },
      {
        outOfSample: { baseline: evaluation({ violations }), proposed: evaluation({ losp: 0.003 }) },
        frontier: [{ penalty: 50, generationCost: 1020, losp: 0.2, lospInterval: [0.1, 0.3], shortfallMw: 1 }],
      },
    ),
  )
  assert.deepEqual(sheets['Binding limits'][1], ['Branch 1', 'Rating', 100, 'MVA', 2.5])
  assert.deepEqual(rowNamed(sheets['Out of sample'], 'LOSP (%)'), [52, 0.3])
  assert.deepEqual(sheets['Violations out of sample'][1], ['Branch 1', 'Rating', 100, 'MVA', 0, 25, null, 3])
  assert.deepEqual(sheets.Frontier[1], [50, 1020, 20, 10, 30, 1])
})

test('the recourse model exports reserve by unit and region, beside the rule of thumb', async () => {
  const sheets = await sheetsOf(recourseResult())
  assert.deepEqual(column(sheets.Generators, 'Reserve up (MW)'), [2, 6])
  assert.deepEqual(column(sheets.Regions, 'Reserve up (MW)'), [2, 6])
  assert.deepEqual(rowNamed(sheets.Comparison, 'Expected cost ($/h)'), [null, 1100, 1078])
  assert.deepEqual(sheets.Redispatch[1], [3, 0.3, 95, 1000, 0.5, 70, 25])
})

test('a wind farm is exported with the limit that it was solved with', async () => {
  const settings = settingsSchema.parse({ uncertainty: { renewables: [{ row: 3, kind: 'wind', forecastMw: 26 }] } })
  const { Generators } = await readWorkbook((await exportRun('xlsx', { ...run(), settings })).bytes)
  assert.deepEqual(column(Generators, 'Maximum P (MW)'), [200, 26])
})

test('a very large scenario set is cut to the kept scenarios, and the summary says so', async () => {
  const busIds = Array.from({ length: 1000 }, (_, index) => index + 1)
  const count = MAX_SCENARIO_VALUES / busIds.length + 1
  const { scenarios } = studyResult()
  scenarios.all = {
    busIds,
    unitRows: [],
    probability: new Float64Array(count),
    valuesMw: new Float64Array(count * 1000),
  }
  const sheets = await sheetsOf(studyResult({ scenarios }))
  assert.deepEqual(column(sheets['Scenario values'], 'Scenario'), [1, 3])
  assert.equal(sheets.Scenarios.length, count + 1)
  assert.match(column(sheets.Summary, 'Value').join(), /2 kept scenarios only: all 501 scenarios/)
})

test("a table beyond a sheet's limits continues on further sheets, and loses no cell", () => {
  const columns = ['id', 'a', 'b', 'c'].map((label) => ({ label }))
  const rows = [1, 2, 3].map((id) => [id, `a${id}`, `b${id}`, `c${id}`])
  const parts = splitToFit({ title: 'Wide', columns, rows }, { rows: 3, columns: 3 })
  assert.deepEqual(
    parts.map((part) => [part.title, part.columns.map(({ label }) => label).join(), part.rows.join(' ')]),
    [
      ['Wide (1 of 4)', 'id,a,b', '1,a1,b1 2,a2,b2'],
      ['Wide (2 of 4)', 'id,a,b', '3,a3,b3'],
      ['Wide (3 of 4)', 'id,c', '1,c1 2,c2'],
      ['Wide (4 of 4)', 'id,c', '3,c3'],
    ],
  )
  assert.equal(splitToFit({ title: 'Fits', columns, rows }, { rows: 4, columns: 4 }).length, 1)
})
