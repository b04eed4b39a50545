import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { readCase } from '../../src-solver/formats/read-case.ts'
import { assignRegions } from '../../src-solver/regions/partition/assign-regions.ts'
import { caseOf } from '../scenarios/support.ts'
import { needsShared, sharedPath } from '../support/shared.ts'
import { measure, METIS_CUTS } from './measure.ts'

const buses = (count) => Array.from({ length: count }, () => ({}))
const path = (first, last) => Array.from({ length: last - first }, (_, i) => ({ from: first + i, to: first + i + 1 }))

function mesh(rows, columns) {
  const along = Array.from({ length: rows }, (_, r) => path(r * columns + 1, (r + 1) * columns)).flat()
  const across = Array.from({ length: (rows - 1) * columns }, (_, i) => ({ from: i + 1, to: i + 1 + columns }))
  return caseOf({ buses: buses(rows * columns), branches: [...along, ...across] })
}

function split(powerCase, count) {
  const assignment = assignRegions(powerCase, { kind: 'count', count })
  return { ...assignment, ...measure(powerCase, assignment) }
}

function pglib(name) {
  const file = `pglib_opf_${name}.m`
  return readCase(readFileSync(sharedPath('cases/pglib', file)), file).powerCase
}

function assertEvenAndConnected({ pieces, unevenness, warnings }, count) {
  assert.equal(pieces, count)
  assert.ok(unevenness <= 0.2, `${unevenness} off even size`)
  assert.deepEqual(warnings, [])
}

for (const { name, count, metis, optimum } of METIS_CUTS) {
  test(`${name} in ${count} regions is even, connected and ${optimum ? 'optimal' : 'near METIS'}`, needsShared, () => {
    const result = split(pglib(name), count)
    assertEvenAndConnected(result, count)
    assert.ok(result.cutPairs.length <= (optimum ?? 1.25 * metis), `${result.cutPairs.length} pairs cut`)
  })
}

test('other grids split evenly into connected regions', needsShared, () => {
  for (const name of ['case30_ieee', 'case89_pegase', 'case179_goc', 'case793_goc', 'case1803_snem', 'case2383wp_k']) {
    const powerCase = pglib(name)
    for (const count of [2, 4, 8]) assertEvenAndConnected(split(powerCase, count), count)
  }
})

test('a long mesh is cut across, and the same way each time', () => {
  const result = split(mesh(6, 60), 3)
  assertEvenAndConnected(result, 3)
  assert.equal(result.cutPairs.length, 12)
  assert.deepEqual(split(mesh(6, 60), 3).regionOfBus, result.regionOfBus)
})

test('a very short line is not made a tie, though it gives the most even split', () => {
  const branches = path(1, 20)
  assert.deepEqual(split(caseOf({ buses: buses(20), branches }), 2).cutPairs, ['10-11'])
  branches[9].x = 1e-4
  assert.match(split(caseOf({ buses: buses(20), branches }), 2).cutPairs.join(), /^(9-10|11-12)$/)
})

test('islands get regions by size, and open branches and dead buses join nothing', () => {
  const rows = [...buses(31), { type: 4 }]
  const links = [
    { from: 20, to: 21, status: 0 },
    { from: 30, to: 32 },
    { from: 31, to: 32 },
  ]
  const result = split(caseOf({ buses: rows, branches: [...path(1, 20), ...path(21, 30), ...links] }), 3)
  assert.deepEqual(result.cutPairs, ['10-11'])
  assert.deepEqual(result.sizes.toSorted(), [10, 10, 11])
  assert.ok(result.regionOfBus.every((region) => result.regions.includes(region)))
})

test('a star, which has no even split, gets connected regions and a warning', () => {
  const branches = Array.from({ length: 199 }, (_, i) => ({ from: 1, to: i + 2 }))
  const { pieces, warnings } = split(caseOf({ buses: buses(200), branches }), 3)
  assert.equal(pieces, 3)
  assert.match(warnings[0], /from 1 to 198 buses/)
})

test('any connected grid gives the number of regions asked for, each connected', () => {
  const picks = (maxLength) => fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength, size: 'max' })
  const property = fc.property(picks(120), picks(40), fc.nat(7), (tree, loops, wanted) => {
    const busCount = tree.length + 1
    const branches = [
      ...tree.map(([parent, length], i) => ({ from: i + 2, to: 1 + (parent % (i + 1)), x: (length % 5) ** 4 / 100 })),
      ...loops.map(([from, to]) => ({ from: 1 + (from % busCount), to: 1 + (to % busCount) })),
    ]
    const count = Math.min(wanted + 1, busCount)
    const { regions, pieces } = split(caseOf({ buses: buses(busCount), branches }), count)
    assert.deepEqual([regions.length, regions.at(-1), pieces], [count, count, count])
  })
  fc.assert(property, { seed: 1, numRuns: 100 })
})
