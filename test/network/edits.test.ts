import assert from 'node:assert/strict'
import { test } from 'node:test'
import { BRANCH, BUS, GEN, rowOf } from '../../src-solver/network/case.ts'
import { applyEdits } from '../../src-solver/network/edits.ts'
import { columnOf, readText, refusal, RING } from '../formats/support.ts'

test('edits apply in order and leave the imported case intact', () => {
  const { powerCase } = readText(RING)
  const { bus, gen, branch, gencost } = applyEdits(powerCase, [
    { kind: 'load', bus: 2, loadMw: 10, loadMvar: 1 },
    { kind: 'scale-load', factor: 2 },
    { kind: 'load', bus: 1, loadMw: 3, loadMvar: 4 },
    { kind: 'rating', row: 2, ratingMva: 45 },
    { kind: 'branch-status', row: 3, inService: false },
    { kind: 'generator-status', row: 2, inService: false },
    { kind: 'cost', row: 1, model: 'piecewise', parameters: [0, 0, 200, 4000] },
    { kind: 'cost', row: 2, model: 'polynomial', parameters: [25, 1] },
  ])
  assert.deepEqual(columnOf(bus, BUS.loadMw), [3, 20, 160])
  assert.deepEqual(columnOf(bus, BUS.loadMvar), [4, 2, 40])
  assert.deepEqual(columnOf(branch, BRANCH.rateA), [100, 45, 100])
  assert.deepEqual(columnOf(branch, BRANCH.status), [1, 1, 0])
  assert.deepEqual(columnOf(gen, GEN.status), [1, 0])
  assert.deepEqual([...rowOf(gencost, 0)], [1, 0, 0, 2, 0, 0, 200, 4000])
  assert.deepEqual([...rowOf(gencost, 1)], [2, 0, 0, 2, 25, 1, 0, 0])
  assert.deepEqual(powerCase, readText(RING).powerCase)
})

const REFUSALS = [
  [{ kind: 'load', bus: 9, loadMw: 1, loadMvar: 0 }, /no bus 9/],
  [{ kind: 'load', bus: 2, loadMw: NaN, loadMvar: 0 }, /finite/],
  [{ kind: 'scale-load', factor: -1 }, /0 or more/],
  [{ kind: 'rating', row: 1, ratingMva: -1 }, /positive/],
  [{ kind: 'generator-status', row: 3, inService: true }, /no row 3/],
  [{ kind: 'cost', row: 1, model: 'piecewise', parameters: [0, 0, 5] }, /two or more points/],
  [{ kind: 'cost', row: 1, model: 'piecewise', parameters: [5, 0, 5, 9] }, /must rise/],
  [{ kind: 'cost', row: 1, model: 'polynomial', parameters: [1] }, /no cost for this generator/, 'mpc.gencost = [];'],
  [{ kind: 'branch-status', row: 1, inService: true }, /zero impedance/, 'mpc.branch(1, [3 4 11]) = 0;'],
]

for (const [edit, message, statement = ''] of REFUSALS) {
  test(`a ${edit.kind} edit is refused with ${message}`, () => {
    const { powerCase } = readText(RING + statement)
    assert.match(refusal(() => applyEdits(powerCase, [edit])).message, message)
  })
}
