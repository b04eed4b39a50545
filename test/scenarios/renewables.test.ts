import assert from 'node:assert/strict'
import { test } from 'node:test'
import referenceQuantile from '@stdlib/stats-base-dists-beta-quantile'
import { cell, GEN } from '../../src-solver/network/case.ts'
import { betaQuantile } from '../../src-solver/scenarios/forecast-error.ts'
import { applyForecasts, selectScenarios } from '../../src-solver/scenarios/prepare.ts'
import { renewableUnits } from '../../src-solver/scenarios/renewables.ts'
import { assertClose } from '../support/numbers.ts'
import { caseOf, columnsOf, correlation, deviation, mean, settingsOf } from './support.ts'

const COUNT = 20_000
const TOLERANCE = 4 / Math.sqrt(COUNT)

const grid = caseOf({
  buses: [{ loadMw: 50 }, { type: 4 }],
  generators: [
    { pMax: 200, pMin: 20 },
    { pMax: 40, pMin: 40, pMw: 40, baseMva: 80 },
    { pMax: 30, baseMva: 50 },
    { pMax: 20 },
    { pMax: 10, status: 0 },
    { pMax: 10, bus: 2 },
  ],
  genFuels: ['coal', 'Wind', 'unknown', 'unknown', 'wind', 'wind'],
  genTypes: ['ST', 'UN', 'PV', 'W2', 'WT', 'WT'],
})

const sample = (uncertainty) => selectScenarios(grid, settingsOf({ scenarios: COUNT, keep: 'all', uncertainty }))

function outputOf(unit) {
  const { all, warnings } = sample({ renewables: [{ row: 1, kind: 'wind', capacityMw: 100, ...unit }] })
  const column = columnsOf(all)[1]
  assert.ok(column.every((mw) => mw >= 0 && mw <= 100))
  return { meanMw: mean(column), deviationMw: deviation(column), warnings }
}

test('the tabulated beta quantile matches an exact one', () => {
  for (const a of [1 / 3, 0.8, 2, 30, 4000]) {
    for (const b of [1 / 3, 1, 7, 900]) {
      const quantile = betaQuantile(a, b)
      for (const p of [1e-6, 0.001, 0.05, 0.3, 0.5, 0.9, 0.999])
        assertClose(quantile(p), referenceQuantile(p, a, b), 1e-4)
      assert.ok(quantile(0) >= 0 && quantile(1) <= 1)
    }
  }
})

test('running units are detected by fuel or type, only when asked, with mBase as capacity unless it is the default', () => {
  assert.deepEqual(renewableUnits(grid, settingsOf()), [])
  const units = renewableUnits(grid, settingsOf({ uncertainty: { detectRenewables: true } }))
  assert.deepEqual(
    units.map(({ row, kind, forecastMw, capacityMw }) => [row, kind, forecastMw, capacityMw]),
    [
      [2, 'wind', 40, 80],
      [3, 'solar', 30, 50],
      [4, 'wind', 20, 20],
    ],
  )
})

test('available output has the forecast as its mean and σ of capacity as its deviation', () => {
  for (const forecastMw of [15, 50, 85]) {
    const { meanMw, deviationMw, warnings } = outputOf({ forecastMw, sigma: 0.12 })
    assertClose(meanMw, forecastMw, 12 * TOLERANCE)
    assertClose(deviationMw, 12, 12 * TOLERANCE)
    assert.deepEqual(warnings, [])
  }
})

test('a forecast near a bound is adjusted aloud, and never upward', () => {
  const full = outputOf({ forecastMw: 100, sigma: 0.1 })
  assertClose(full.meanMw, 90, 10 * TOLERANCE)
  assert.match(full.warnings[0], /generator 1 is within σ of capacity/)
  const low = outputOf({ forecastMw: 2, sigma: 0.1 })
  assertClose(low.meanMw, 2, 2 * TOLERANCE)
  assert.match(low.warnings[0], /σ of generator 1 is cut/)
  assert.deepEqual(outputOf({ forecastMw: 0 }), { meanMw: 0, deviationMw: 0, warnings: [] })
  assert.deepEqual(outputOf({ forecastMw: 100, sigma: 0 }), { meanMw: 100, deviationMw: 0, warnings: [] })
})

test('wind is correlated with wind, and with neither solar nor load', () => {
  const renewables = [{ row: 4, kind: 'wind', capacityMw: 40 }]
  const [load, wind, solar, otherWind] = columnsOf(
    sample({ detectRenewables: true, renewables, correlationWithinArea: 0.6 }).all,
  )
  assertClose(correlation(wind, otherWind), 0.6, TOLERANCE)
  assertClose(correlation(wind, solar), 0, TOLERANCE)
  assertClose(correlation(wind, load), 0, TOLERANCE)
})

test('a unit may be curtailed to zero and scheduled up to its forecast; the case given is untouched', () => {
  const before = structuredClone(grid)
  const { gen } = applyForecasts(
    grid,
    settingsOf({ uncertainty: { renewables: [{ row: 2, kind: 'wind', forecastMw: 25 }] } }),
  )
  const limits = (row) => [GEN.pMin, GEN.pMax, GEN.pMw].map((column) => cell(gen, row, column))
  assert.deepEqual(limits(1), [0, 25, 25])
  assert.deepEqual(limits(0), [20, 200, 0])
  assert.deepEqual(grid, before)
})

test('markings that cannot hold are refused, and those without effect are reported', () => {
  const mark = (unit) => sample({ renewables: [{ kind: 'wind', ...unit }] })
  assert.throws(() => mark({ row: 7 }), /has 6 generators, so generator 7 cannot/)
  assert.throws(() => mark({ row: 2, forecastMw: 90, capacityMw: 80 }), /forecast of 90 MW, above its capacity/)
  assert.match(mark({ row: 5 }).warnings[0], /out of service: generator 5/)
})
