import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { asInFile } from '../../src-solver/network/network.ts'

test('a figure comes back from per unit as it was, and any other is cut to 14 digits', () => {
  fc.assert(
    fc.property(fc.integer(), fc.nat(9), fc.constantFrom(100, 3, 57.29), (digits, decimals, base) => {
      const figure = Number(`${digits}e-${decimals}`)
      assert.equal(asInFile((figure / base) * base), figure)
    }),
    { seed: 1 },
  )
  fc.assert(
    fc.property(fc.double(), (value) => assert.equal(asInFile(value), +value.toPrecision(14))),
    { seed: 1, numRuns: 2000 },
  )
})
