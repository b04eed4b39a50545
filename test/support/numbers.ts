import assert from 'node:assert/strict'
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64'
import { mersenne } from 'pure-rand/generator/mersenne'

export function assertClose(actual, expected, tolerance, what = 'value') {
  assert.ok(
    typeof actual === 'number' && Math.abs(actual - expected) <= tolerance,
    `${what}: ${actual} is not within ${tolerance} of ${expected}`,
  )
}

export function assertRelative(actual, expected, tolerance, what = 'value') {
  assertClose(actual, expected, tolerance * Math.abs(expected), what)
}

/** Uniform numbers in [0, 1). */
export function seededRandom(seed) {
  const generator = mersenne(seed)
  return () => uniformFloat64(generator)
}
