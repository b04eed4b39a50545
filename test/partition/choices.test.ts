import assert from 'node:assert/strict'
import { test } from 'node:test'
import { assignRegions } from '../../src-solver/regions/partition/assign-regions.ts'
import { caseOf } from '../scenarios/support.ts'

function chain(buses) {
  return caseOf({ buses, branches: buses.slice(1).map((_, i) => ({ from: i + 1, to: i + 2 })) })
}

const inAreas = (areas) => chain(areas.map((area) => ({ area })))
const ownAreas = (count) => inAreas(Array.from({ length: count }, (_, i) => i + 1))
const assigned = (...pairs) => ({ kind: 'assigned', buses: pairs.map(([bus, region]) => ({ bus, region })) })
const numbers = (powerCase, choice) => [...assignRegions(powerCase, choice).regionOfBus]

function refuses(powerCase, choice, message) {
  assert.throws(() => assignRegions(powerCase, choice), { name: 'InputError', message })
}

test('auto follows two to eight areas, otherwise splits in two, and leaves a tiny case whole', () => {
  const auto = { kind: 'auto' }
  assert.deepEqual(numbers(inAreas([30, 4, 4, 30]), auto), [30, 4, 4, 30])
  assert.equal(assignRegions(ownAreas(8), auto).regions.length, 8)
  assert.deepEqual(numbers(ownAreas(10), auto), [1, 1, 1, 1, 1, 2, 2, 2, 2, 2])
  assert.deepEqual(numbers(inAreas([7, 7, 7, 7]), auto), [1, 1, 2, 2])
  assert.deepEqual(numbers(inAreas([7, 7, 7]), auto), [1, 1, 1])
})

test('areas keep their numbers, and one without a bus in service is left out', () => {
  const powerCase = chain([{ area: 30 }, { area: 4 }, { area: 9, type: 4 }])
  const { regions, regionOfBus, warnings } = assignRegions(powerCase, { kind: 'area' })
  assert.deepEqual(
    [regions, [...regionOfBus]],
    [
      [4, 30],
      [30, 4, 4],
    ],
  )
  assert.match(warnings[0], /no bus in service: region 9/)
  assert.match(assignRegions(inAreas([1, 1]), { kind: 'area' }).warnings[0], /one region/)
})

test("a user's regions may be lopsided and disconnected, repeat a row, and omit dead buses", () => {
  const powerCase = chain([{}, {}, {}, {}, { type: 4 }])
  assert.deepEqual(numbers(powerCase, assigned([4, 5], [2, 8], [3, 5], [1, 5], [1, 5])), [5, 8, 5, 5, 5])
})

test("all faults of a user's regions are named at once", () => {
  refuses(
    ownAreas(4),
    assigned([1, 1], [2, 1], [2, 2], [77, 2]),
    /bus 77, which the case lacks.\n.*than one region is given for bus 2.\nNo region is given for buses 3, 4./,
  )
})

test('impossible numbers of regions are refused', () => {
  refuses(ownAreas(33), { kind: 'area' }, /33 regions, and Tieline runs at most 32/)
  refuses(ownAreas(33), assigned(...Array.from({ length: 33 }, (_, i) => [i + 1, i])), /at most 32/)
  refuses(ownAreas(40), { kind: 'count', count: 33 }, /from 1 to 32 regions/)
  refuses(chain([{}, {}, { type: 4 }]), { kind: 'count', count: 3 }, /2 buses in service, too few for 3 regions/)
  refuses(inAreas([1, 1.5]), { kind: 'area' }, /1.5 cannot be a region's number/)
})
