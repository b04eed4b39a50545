import assert from 'node:assert/strict'
import { test } from 'node:test'
import { formatNumber, formatPercent, formatQuantity } from '../../src-solver/network/quantities.ts'
import { describeRelaxation } from '../../src-solver/network/limit-names.ts'
import { regionExchanges, regionTotals } from '../../src-solver/studies/common/regions.ts'
import { recourseResult, solution } from './fixtures.ts'

test('numbers are grouped, and never read -0 or NaN', () => {
  const texts = [8081.5251, -1e-9, NaN, Infinity, null].map((value) => formatNumber(value))
  assert.deepEqual(texts, ['8,081.53', '0.00', '–', '–', '–'])
  const counts = [0, -0, 999, -1000, 1234567, 1234.5].map((value) => formatNumber(value, 0))
  assert.deepEqual(counts, ['0', '0', '999', '-1,000', '1,234,567', '1,235'])
  assert.equal(formatQuantity(1.06, 'p.u.'), '1.0600 p.u.')
})

test('a probability is not rounded to never or always', () => {
  assert.deepEqual([0, 0.0001, 0.44, 0.9999, 1].map(formatPercent), ['0.0%', '<0.1%', '44.0%', '>99.9%', '100.0%'])
})

test('a limit that must give is named with its amount, however small', () => {
  const texts = [
    { kind: 'rating', element: 'branch', id: 10, unit: 'MVA', amount: 12.4 },
    { kind: 'voltage-min', element: 'bus', id: 8, unit: 'p.u.', amount: 2e-5 },
    { kind: 'p-balance', element: 'bus', id: 8, unit: 'MW', amount: 3.1 },
    { kind: 'q-balance', element: 'bus', id: 8, unit: 'Mvar', amount: -2 },
  ].map(describeRelaxation)
  assert.deepEqual(texts, [
    'Rating of branch 10 must give by 12.40 MVA',
    'Minimum voltage at bus 8 must give by 2.0e-5 p.u.',
    'Bus 8 lacks 3.10 MW',
    'Bus 8 has a surplus of 2.00 Mvar',
  ])
})

test('an exchange nets ties of either direction and DC lines, from the exporter', () => {
  const exchange = {
    fromRegion: 1,
    toRegion: 7,
    lineCount: 2,
    sentMw: 31,
    receivedMw: 29.5,
    sentMvar: 1,
    receivedMvar: -1,
  }
  assert.deepEqual(regionExchanges(solution()), [exchange])
  const dcLines = [{ row: 1, from: 30, to: 20, pFromMw: 50, pToMw: 48, qFromMvar: 0, qToMvar: 0 }]
  const [reversed] = regionExchanges(solution({ dcLines }))
  assert.deepEqual([reversed.fromRegion, reversed.lineCount, reversed.sentMw, reversed.receivedMw], [7, 3, 20.5, 17])
})

test('region totals add up load, supply, exports and reserve', () => {
  const rows = regionTotals(recourseResult()).map((total) => [
    total.region,
    total.loadMw,
    total.supplyMw,
    total.netExportMw,
    total.reserveUpMw,
  ])
  assert.deepEqual(rows, [
    [1, 30, 33, 31, 2],
    [7, 50, 55, -29.5, 6],
  ])
  assert.equal(regionTotals(solution())[0].reserveUpMw, null)
})
