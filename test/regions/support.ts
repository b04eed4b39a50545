import assert from 'node:assert/strict'
import { BUS, cell } from '../../src-solver/network/case.ts'
import { solved } from '../support/engine.ts'
import { assertRelative, seededRandom } from '../support/numbers.ts'

export async function assertReachesCentral(powerCase, settings) {
  const result = await solved(powerCase, settings)
  assertRelative(
    result.totalCost,
    (await solved(powerCase, { ...settings, method: 'central', paper: false })).totalCost,
    1e-4,
  )
  assert.ok(result.tieMismatchMw < 0.01)
  return result
}

/** Newton in random regions. Most branches are ties then, and many a bus keeps none of its own. */
export function scattered(powerCase, count) {
  const random = seededRandom(count)
  const buses = Array.from({ length: powerCase.bus.rows }, (_, row) => ({
    bus: cell(powerCase.bus, row, BUS.id),
    region: row < 2 ? row + 1 : 1 + Math.floor(count * random()),
  }))
  return { method: 'newton', regions: { kind: 'assigned', buses } }
}
