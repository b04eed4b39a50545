import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { needsShared, sharedPath } from '../support/shared.ts'
import { overlaps, shapesOf } from './geometry.ts'
import { caseAt, laidOut, network, sample, sceneFor, wideResult } from './support.ts'

function assertClear(diagram, sharedTracks = false) {
  const result = wideResult(diagram.equipment)
  for (const [mode, zoom] of [
    ['price', 1],
    ['loading', 1],
    ['voltage', 0.7],
    ['voltage', 0.35],
  ]) {
    assert.deepEqual(
      overlaps(sceneFor(diagram, { result, mode }), { zoom, sharedTracks }).slice(0, 5),
      [],
      `${mode} at ${zoom}`,
    )
  }
  const drawn = new Set(shapesOf(sceneFor(diagram)).map(({ item }) => item))
  const { buses, generators, links } = diagram.equipment
  assert.ok([...buses, ...generators, ...links].every((item) => drawn.has(item)))
}

for (const name of ['ieee14', 'ieee30', 'ieee30-wind']) {
  test(`nothing overlaps in the sample ${name}`, () => assertClear(laidOut(sample(name))))
}

for (const path of [
  'matpower/case118.m',
  'pglib/pglib_opf_case118_ieee.m',
  'matpower/case_ieee30.m',
  'matpower/case57.m',
  'matpower/case16ci.m',
  'matpower/case_RTS_GMLC.m',
  'matpower/t_case9_dcline.m',
  'matpower/t_auction_case.m',
  'powermodels/case7_tplgy.m',
  'matpower/case300.m',
  'pglib/pglib_opf_case588_sdet.m',
]) {
  test(`nothing overlaps in ${path}`, needsShared, () => assertClear(laidOut(caseAt(sharedPath('cases', path)))))
}

test('on 2,869 buses lines may share a track, but no symbol or label is touched', needsShared, () => {
  const diagram = laidOut(caseAt(sharedPath('cases/pglib/pglib_opf_case2869_pegase.m')))
  const scene = sceneFor(diagram, { result: wideResult(diagram.equipment) })
  assert.deepEqual(overlaps(scene, { sharedTracks: true }).slice(0, 5), [])
})

test('a lone bus, unconnected buses, many circuits and a hub are all drawn clear', () => {
  const spokes = Array.from({ length: 24 }, (_, spoke) => [1, spoke + 2])
  assertClear(laidOut(network(1, [])))
  assertClear(laidOut(network(9, [])))
  assertClear(laidOut(network(2, Array(6).fill([1, 2, 0.98]), Array(9).fill(2))))
  assertClear(laidOut(network(25, spokes)))
})

test('any small network is drawn clear', () => {
  const bus = fc.integer({ min: 1, max: 8 })
  const branch = fc.tuple(bus, bus, fc.constantFrom(0, 0.97), fc.constantFrom(0, 1)).filter(([from, to]) => from !== to)
  fc.assert(
    fc.property(
      fc.array(branch, { maxLength: 14, size: 'max' }),
      fc.array(bus, { maxLength: 6 }),
      (branches, units) => {
        assertClear(laidOut(network(8, branches, units)))
      },
    ),
    { numRuns: 12, seed: 5 },
  )
})

test('the layout repeats, whatever the loads and statuses', () => {
  const edited = sample('ieee14')
  edited.bus.data[2] = 25
  edited.branch.data[10] = 0
  assert.deepEqual(laidOut(edited).layout, laidOut(sample('ieee14')).layout)
})

test('the 14-bus system, which is planar, is drawn with no crossing', () => {
  assert.equal(Math.max(...laidOut(sample('ieee14')).figures.taken), 1)
})
