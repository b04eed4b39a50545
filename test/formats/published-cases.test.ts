import assert from 'node:assert/strict'
import { globSync } from 'node:fs'
import { test } from 'node:test'
import { writeCase } from '../../src-solver/formats/write-case.ts'
import { BUS } from '../../src-solver/network/case.ts'
import { requireUsable } from '../../src-solver/network/validate.ts'
import { needsShared, referenceRows, sharedPath } from '../support/shared.ts'
import { columnOf, content, readPath, readText, sample } from './support.ts'

const total = (table, column) => columnOf(table, column).reduce((sum, value) => sum + value, 0)

test("every reference case has MATPOWER's sizes and loads", needsShared, () => {
  for (const expected of referenceRows('matpower.csv')) {
    const { bus, gen, branch } = readPath(sharedPath('cases', expected.file)).powerCase
    assert.deepEqual(
      [bus.rows, gen.rows, branch.rows],
      [expected.buses, expected.generators, expected.branches],
      expected.file,
    )
    assert.ok(Math.abs(total(bus, BUS.loadMw) - expected.loadMw) < 1e-6, expected.file)
    assert.ok(Math.abs(total(bus, BUS.loadMvar) - expected.loadMvar) < 1e-6, expected.file)
  }
})

test('the samples hold the published figures', needsShared, () => {
  const published = (name) => readPath(sharedPath('cases/matpower', name)).powerCase
  assert.deepEqual(content(sample('ieee30.m')), content(published('case30.m')))

  const { busNames: _names, ...case14 } = published('case14.m')
  for (let row = 5; row < 14; row++) case14.bus.data[row * case14.bus.columns + BUS.area] = 2
  assert.deepEqual(content(sample('ieee14.m')), content(case14))
})

test("Octave's MAT-files give the case that they were saved from", needsShared, () => {
  const [source, ...saved] = ['case14.m', 'case14-v6.mat', 'case14-v7.mat'].map((name) =>
    content(readPath(sharedPath('cases/matpower', name)).powerCase),
  )
  for (const powerCase of saved) assert.deepEqual(powerCase, source)
})

test('every published case is fit to solve, and survives export and import', needsShared, () => {
  const paths = globSync(sharedPath('cases/*/*.m'))
  assert.ok(paths.length > 100)
  for (const path of paths) {
    const { powerCase } = readPath(path)
    requireUsable(powerCase, { optimisation: true, dcLines: true })
    if (powerCase.bus.rows <= 2000)
      assert.deepEqual(content(readText(writeCase(powerCase)).powerCase), content(powerCase), path)
  }
})
