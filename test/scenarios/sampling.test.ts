import assert from 'node:assert/strict'
import { test } from 'node:test'
import normalCdf from '@stdlib/stats-base-dists-normal-cdf'
import { freshScenarios, selectScenarios } from '../../src-solver/scenarios/prepare.ts'
import { assertClose } from '../support/numbers.ts'
import { caseOf, columnsOf, correlation, deviation, loadCase, mean, settingsOf } from './support.ts'

const COUNT = 20_000
/** Four standard errors of a mean or a correlation, in units of σ. */
const TOLERANCE = 4 / Math.sqrt(COUNT)

const buses = [
  { id: 10, loadMw: 100, area: 1 },
  { id: 20, loadMw: 40, area: 2 },
  { id: 30, loadMw: 60, area: 1 },
  { id: 40, loadMw: 5, area: 2 },
]
const grid = caseOf({ buses })

const sample = (powerCase, input) => selectScenarios(powerCase, settingsOf({ scenarios: COUNT, keep: 'all', ...input }))

test('only in-service buses with positive load are uncertain', () => {
  const mixed = caseOf({ buses: [{ loadMw: 5 }, { loadMw: 0 }, { loadMw: -3 }, { loadMw: 8, type: 4 }, { loadMw: 1 }] })
  assert.deepEqual(sample(mixed, { scenarios: 3 }).all.busIds, [1, 5])
})

test('loads are independent and normal about the forecast', () => {
  const columns = columnsOf(sample(grid).all)
  columns.forEach((column, c) => {
    const scores = column.map((mw) => (mw / buses[c].loadMw - 1) / 0.1).sort((a, b) => a - b)
    assertClose(mean(scores), 0, TOLERANCE)
    assertClose(deviation(scores), 1, TOLERANCE)
    // Kolmogorov-Smirnov at the 0.1% level.
    scores.forEach((z, rank) => assertClose(normalCdf(z, 0, 1), (rank + 0.5) / COUNT, 1.95 / Math.sqrt(COUNT)))
    assertClose(correlation(column.slice(1), column.slice(0, -1)), 0, TOLERANCE)
    for (const other of columns.slice(0, c)) assertClose(correlation(column, other), 0, TOLERANCE)
  })
})

test('a wide distribution is cut at zero', () => {
  const [column] = columnsOf(sample(loadCase([10]), { sigma: 1 }).all)
  assert.equal(Math.min(...column), 0)
  assertClose(column.filter((mw) => mw === 0).length / COUNT, 0.1587, 0.01)
})

test("a bus's σ overrides its area's, and that the study's", () => {
  const uncertainty = { sigmaByArea: [{ area: 2, sigma: 0.2 }], sigmaByBus: [{ bus: 40, sigma: 0.02 }] }
  const columns = columnsOf(sample(grid, { sigma: 0.05, uncertainty }).all)
  ;[0.05, 0.2, 0.05, 0.02].forEach((sigma, c) =>
    assertClose(deviation(columns[c]) / buses[c].loadMw / sigma, 1, TOLERANCE),
  )
})

for (const sampling of ['random', 'latin-hypercube']) {
  const uncertainty = { sampling, correlationWithinArea: 0.7, correlationBetweenAreas: 0.3 }

  test(`${sampling} sampling has the correlations asked for, within and between areas`, () => {
    const columns = columnsOf(sample(grid, { uncertainty }).all)
    columns.forEach((column, c) => {
      assertClose(deviation(column) / buses[c].loadMw / 0.1, 1, TOLERANCE)
      for (let other = 0; other < c; other++) {
        assertClose(correlation(column, columns[other]), buses[c].area === buses[other].area ? 0.7 : 0.3, TOLERANCE)
      }
    })
  })

  test(`${sampling} sampling gives an operator the same values for its buses as the whole case does`, () => {
    const whole = columnsOf(sample(grid, { scenarios: 50, uncertainty }).all)
    const own = columnsOf(sample(caseOf({ buses: [buses[3], buses[2]] }), { scenarios: 50, uncertainty }).all)
    assert.deepEqual(own, [whole[3], whole[2]])
  })
}

test('a Latin hypercube has one value of each bus in each stratum', () => {
  for (const correlationWithinArea of [0, 1]) {
    const uncertainty = { sampling: 'latin-hypercube', correlationWithinArea }
    columnsOf(sample(grid, { scenarios: 100, uncertainty }).all).forEach((column, c) => {
      const strata = column.map((mw) => Math.floor(100 * normalCdf(mw, buses[c].loadMw, 0.1 * buses[c].loadMw)))
      assert.equal(new Set(strata).size, 100)
    })
  }
})

test('a seed repeats its scenarios, and other seeds and streams are unrelated to them', () => {
  assert.deepEqual(sample(grid, { scenarios: 100, keep: 10 }), sample(grid, { scenarios: 100, keep: 10 }))
  const sets = [0, 1, 2, 0xffffffff].map((seed) => sample(grid, { seed }).all)
  sets.push(...[0, 1, 2].map((stream) => freshScenarios(grid, settingsOf(), COUNT, stream)))
  const columns = sets.map((set) => columnsOf(set)[0])
  columns.forEach((column, i) =>
    columns.slice(0, i).forEach((other) => assertClose(correlation(column, other), 0, TOLERANCE)),
  )
})

test('fresh scenarios are plain random draws even where the study uses a Latin hypercube', () => {
  const stratified = settingsOf({ uncertainty: { sampling: 'latin-hypercube' } })
  assert.deepEqual(freshScenarios(grid, stratified, 20, 1), freshScenarios(grid, settingsOf(), 20, 1))
})

test('settings that do not fit the case are refused with the cause', () => {
  const refuses = (uncertainty, message) =>
    assert.throws(() => sample(grid, { uncertainty }), { name: 'InputError', message })
  refuses({ sigmaByBus: [{ bus: 7, sigma: 0.1 }] }, /bus 7, which the case lacks/)
  refuses({ sigmaByArea: [{ area: 3, sigma: 0.1 }] }, /area 3, which the case lacks/)
  refuses({ correlationWithinArea: 0.2, correlationBetweenAreas: 0.5 }, /between areas \(0.5\) cannot exceed/)
  const idle = sample(loadCase([5, 0]), { uncertainty: { sigmaByBus: [{ bus: 2, sigma: 0.1 }] } })
  assert.match(idle.warnings[0], /bus 2 has no effect/)
})

test('too many values are refused with the number that would fit', () => {
  const large = loadCase(Array(5000).fill(1))
  assert.throws(() => sample(large, { scenarios: 100_000 }), /Use at most 8,000 scenarios/)
  assert.throws(() => sample(large, { scenarios: 10, freshScenarios: 9000 }), /at most 8,000 fresh scenarios/)
  assert.throws(() => sample(large, { scenarios: 8000, keep: 4000 }), /Keep at most 500, or keep all/)
})
