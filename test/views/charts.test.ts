import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { axisFor } from '../../src-renderer/charts/axis.ts'
import { binSamples, outlineIndices } from '../../src-renderer/charts/thin.ts'

const seeded = { seed: 1, numRuns: 200 }
const magnitudes = fc.tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -8, max: 5 }))
const values = fc.array(
  magnitudes.map(([digits, exponent]) => digits * 10 ** exponent),
  { minLength: 1, maxLength: 300, size: 'max' },
)

test('an axis spans its values with a few ticks that read differently', () => {
  fc.assert(
    fc.property(values, fc.boolean(), fc.integer({ min: 1, max: 4 }), (all, log, count) => {
      const data = all.slice(0, count)
      const { domain, ticks, format } = axisFor([...data, NaN, null], { label: '', log })
      for (const value of data.filter((each) => !log || each > 0)) {
        const slack = 1e-12 * Math.abs(value)
        assert.ok(domain[0] <= value + slack && value - slack <= domain[1])
      }
      assert.ok(ticks.length >= 2 && ticks.length <= 10)
      assert.equal(new Set(ticks.map(format)).size, ticks.length)
    }),
    seeded,
  )
})

test('thinning keeps both ends and both extremes, in order', () => {
  fc.assert(
    fc.property(values, (data) => {
      const indices = outlineIndices(data, 20)
      const kept = indices.map((index) => data[index])
      assert.ok(indices.length <= 20 && indices.every((index, at) => at === 0 || index > indices[at - 1]))
      assert.deepEqual([indices[0], indices.at(-1)], [0, data.length - 1])
      assert.deepEqual([Math.min(...kept), Math.max(...kept)], [Math.min(...data), Math.max(...data)])
    }),
    seeded,
  )
})

test('the bins right of zero hold exactly the probability of a shortfall', () => {
  fc.assert(
    fc.property(values, (data) => {
      const { edges, shares } = binSamples([{ values: Float64Array.of(...data, NaN) }], 30)
      const right = shares[0].reduce((sum, share, bin) => sum + (edges[bin] >= 0 ? share : 0), 0)
      assert.ok(Math.abs(right - data.filter((value) => value > 0).length / (data.length + 1)) < 1e-9)
    }),
    seeded,
  )
})

test('bins weigh each scenario by its probability', () => {
  const { shares } = binSamples([{ values: Float64Array.of(1, 9), probability: Float64Array.of(0.8, 0.2) }], 4)
  assert.deepEqual(shares[0].filter(Boolean), [0.8, 0.2])
})
