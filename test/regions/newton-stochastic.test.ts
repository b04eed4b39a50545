import assert from 'node:assert/strict'
import { test } from 'node:test'
import { assertPhysics, inRegions, pglibRows, publishedCase, solved } from '../support/engine.ts'
import { assertRelative } from '../support/numbers.ts'
import { needsShared } from '../support/shared.ts'

test('PGLib: newton follows the central solve of the stochastic model', needsShared, async (t) => {
  for (const { file } of pglibRows(300).filter(({ buses }) => buses >= 30)) {
    await t.test(file, async () => {
      const powerCase = publishedCase(file)
      const central = await solved(powerCase, { method: 'central', evaluate: false })
      for (const count of [2, 8]) {
        const settings = { ...inRegions('newton', count), scenarios: 100, penalty: central.penalty, evaluate: false }
        const split = await solved(powerCase, settings)
        assertRelative(split.totalCost, central.totalCost, 1e-6)
        assert.ok(split.iterations <= 1.2 * central.iterations, `${split.iterations} against ${central.iterations}`)
        assertPhysics(file, split)
      }
    })
  }
})
