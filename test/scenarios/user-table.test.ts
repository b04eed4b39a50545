import assert from 'node:assert/strict'
import { test } from 'node:test'
import { freshScenarios, freshScenarioWarnings, selectScenarios } from '../../src-solver/scenarios/prepare.ts'
import { assertClose } from '../support/numbers.ts'
import { caseOf, columnsOf, correlation, deviation, mean, rowsOf, setOf, settingsOf } from './support.ts'

const grid = caseOf({
  buses: [{ loadMw: 100 }, { loadMw: 0 }, { loadMw: 50 }, { loadMw: 7 }],
  generators: [{ pMax: 20, baseMva: 30 }],
})

const withTable = (rows, table) =>
  settingsOf({ keep: 'all', scenarioTable: { name: 'history.csv', ...setOf(rows), ...table } })

test('columns of buses without load are dropped and loads without a column stay certain, each with a warning', () => {
  const rows = [
    [48, 1, 90, 2, 15],
    [52, 1, 110, 2, 25],
  ]
  const { all, warnings } = selectScenarios(grid, withTable(rows, { busIds: [3, 2, 1, 99], unitRows: [1] }))
  assert.deepEqual([all.busIds, all.unitRows, ...rowsOf(all)], [[3, 1], [1], [48, 90, 15], [52, 110, 25]])
  assert.equal(warnings.length, 2)
  assert.match(warnings[0], /ignored.*buses 2, 99/)
  assert.match(warnings[1], /stay at their forecast: bus 4/)
})

test('probabilities are scaled to one, and loads far from the case are pointed out', () => {
  const { all, warnings } = selectScenarios(grid, withTable([[9e4], [11e4]], { probability: Float64Array.of(3, 1) }))
  assert.deepEqual([...all.probability], [0.75, 0.25])
  assert.match(warnings.join('\n'), /add up to 4 .*\n.*average 95000.0 MW in all, against 100.0 MW/)
})

test('sampling settings beside a table are reported as unused', () => {
  const { scenarioTable } = withTable([[100]])
  const { warnings } = selectScenarios(grid, settingsOf({ scenarioTable, uncertainty: { correlationWithinArea: 0.5 } }))
  assert.match(warnings[0], /sampling settings are not used/)
})

test('a table that cannot be used is refused with the cause', () => {
  const refuses = (rows, table, message) =>
    assert.throws(() => selectScenarios(grid, withTable(rows, table)), { name: 'InputError', message })
  refuses([[1]], { busIds: [2] }, /no column for a bus with positive load/)
  refuses([[NaN]], {}, /a number in every column/)
  refuses([[1, 2]], { busIds: [1, 1] }, /two columns for the same bus/)
  refuses([[1], [2]], { probability: Float64Array.of(2, -1) }, /not negative/)
  refuses([[1]], { probability: Float64Array.of(0) }, /at least one above zero/)
})

test("fresh scenarios are new rows with the table's moments, within physical bounds, and say where they come from", () => {
  const rows = Array.from({ length: 500 }, (_, hour) => {
    const daily = Math.sin((2 * Math.PI * hour) / 24)
    return [130 + 30 * daily, 50 - 4 * daily + 3 * Math.cos(hour), 15 + 15 * Math.sin(hour / 7)]
  })
  const settings = withTable(rows, { busIds: [1, 3], unitRows: [1] })
  const fresh = columnsOf(freshScenarios(grid, settings, 20_000, 1))
  const given = columnsOf(settings.scenarioTable)
  for (const c of [0, 1]) {
    assertClose(mean(fresh[c]), mean(given[c]), 0.03 * deviation(given[c]))
    assertClose(deviation(fresh[c]) / deviation(given[c]), 1, 0.02)
  }
  assertClose(correlation(fresh[0], fresh[1]), correlation(given[0], given[1]), 0.02)
  assert.ok(new Set(fresh[1]).size > 19_000)
  assert.ok(fresh[2].every((mw) => mw >= 0 && mw <= 30))
  assert.match(freshScenarioWarnings(settings)[0], /blended from the rows of history.csv/)
  assert.deepEqual(freshScenarioWarnings(settingsOf()), [])
})

test('fresh scenarios follow the probabilities of the rows', () => {
  const settings = withTable([[100], [120], [9000]], { probability: Float64Array.of(0.9, 0.1, 0) })
  const [fresh] = columnsOf(freshScenarios(grid, settings, 20_000, 1))
  assertClose(mean(fresh), 102, 0.2)
  assertClose(deviation(fresh), 6, 0.2)
})
