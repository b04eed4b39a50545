import assert from 'node:assert/strict'
import { test } from 'node:test'
import { rowOf } from '../../src-solver/network/case.ts'
import { changed, inProcessHost, sample, solved } from '../support/engine.ts'
import { seededRandom } from '../support/numbers.ts'

const regionOf = (bus) => (bus <= 5 ? 1 : 2)
const rowsOf = (table) => Array.from({ length: table.rows }, (_, row) => rowOf(table, row))

/** The 14-bus system with each figure nudged, so that a number tells where it came from. */
function markedCase() {
  const random = seededRandom(7)
  const nudge = (columns) => (row) => columns.forEach((column) => (row[column] *= 1 + 1e-3 * random()))
  const tables = { bus: [2, 3, 5, 11, 12], gen: [1, 2, 3, 4, 8], gencost: [4, 5], branch: [2, 3, 4] }
  const powerCase = Object.entries(tables).reduce(
    (so, [name, columns]) => changed(so, name, nudge(columns)),
    sample('ieee14'),
  )
  const secretsOf = (region) => {
    const owns = {
      bus: (row) => regionOf(row[0]) === region,
      gen: (row) => regionOf(row[0]) === region,
      gencost: (_, k) => regionOf(rowOf(powerCase.gen, k)[0]) === region,
      branch: (row) => regionOf(row[0]) === region && regionOf(row[1]) === region,
    }
    const figures = Object.entries(tables).flatMap(([name, columns]) =>
      rowsOf(powerCase[name])
        .filter(owns[name])
        .flatMap((row) => columns.map((column) => row[column])),
    )
    return figures.filter(Boolean)
  }
  return { powerCase, secretsOf }
}

/** Every number in a message, and in all the memory behind its typed arrays, as that is what a clone carries. */
function numbersIn(value, into) {
  if (typeof value === 'number') into.add(value)
  else if (value instanceof Float64Array) for (const item of new Float64Array(value.buffer)) into.add(item)
  else if (value && typeof value === 'object') for (const item of Object.values(value)) numbersIn(item, into)
  return into
}

for (const settings of [{ method: 'admm' }, { method: 'newton' }, { method: 'newton', model: 'recourse' }]) {
  test(`${Object.values(settings).join(', ')}: a region is sent nothing of the other's, and tells nothing of its own`, async () => {
    const { powerCase, secretsOf } = markedCase()
    const traffic = { 1: { in: [], out: [] }, 2: { in: [], out: [] } }
    const host = inProcessHost({
      onMessage: (role, direction, message) => traffic[role.region]?.[direction].push(message),
    })
    const { scenarios } = await solved(powerCase, { ...settings, freshScenarios: 0 }, host)

    const { busIds, valuesMw } = scenarios.all
    const loadsOf = (region) => [...valuesMw.filter((_, k) => regionOf(busIds[k % busIds.length]) === region)]
    const leaks = (messages, region) => {
      const seen = numbersIn(messages, new Set())
      return [...secretsOf(region), ...loadsOf(region)].filter((secret) => seen.has(secret) || seen.has(secret / 100))
    }
    for (const [own, other] of [
      [1, 2],
      [2, 1],
    ]) {
      const { in: received, out: sent } = traffic[own]
      assert.ok(leaks(received, own).length > secretsOf(own).length, 'the search finds what is there')
      assert.deepEqual(leaks(received, other), [])
      const results = new Set(received.filter(({ operation }) => operation === 'result').map(({ id }) => id))
      assert.deepEqual(
        leaks(
          sent.filter(({ id }) => !results.has(id)),
          own,
        ),
        [],
      )

      const tables = received.find(({ operation }) => operation === 'loadRegion').request.powerCase
      assert.ok(rowsOf(tables.gen).every((row) => regionOf(row[0]) === own))
      assert.ok(rowsOf(tables.branch).every((row) => regionOf(row[0]) === own || regionOf(row[1]) === own))
      const farEnds = rowsOf(tables.bus).filter((row) => regionOf(row[0]) === other)
      assert.deepEqual(
        farEnds.map((row) => row[0]),
        own === 1 ? [6, 7, 9] : [4, 5],
      )
      assert.ok(farEnds.every((row) => row.subarray(2).every((value) => value === 0)))
    }
  })
}
