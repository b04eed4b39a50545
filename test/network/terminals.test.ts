import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { terminalsOf } from '../../src-solver/network/terminals.ts'
import { caseOf } from '../scenarios/support.ts'

// Small numbers share remainders often, and the others reach the largest that a bus may have.
const busNumber = fc.oneof(fc.nat(40), fc.nat(2 ** 31 - 1))

test('equipment stands at the first row with its bus number, or at none', () => {
  fc.assert(
    fc.property(fc.array(busNumber, { minLength: 1 }), fc.array(busNumber), (ids, others) => {
      const named = [...ids.toReversed(), ...others]
      const branches = named.map((from, k) => ({ from, to: named.at(k - 1) }))
      const terminals = terminalsOf(
        caseOf({ buses: ids.map((id) => ({ id })), generators: named.map((bus) => ({ bus })), branches }),
      )
      const rowOf = (id) => ids.indexOf(id)
      assert.deepEqual([...terminals.gen], named.map(rowOf))
      assert.deepEqual([...terminals.branch], branches.flatMap(({ from, to }) => [from, to]).map(rowOf))
      assert.equal(terminals.dcline.length + terminals.regulated.length, 0)
    }),
    { seed: 1 },
  )
})
