import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { pack, unpack } from '../../src-main/api/codec.ts'

const hex = (value) => Buffer.from(pack(value)).toString('hex')

test('typed arrays are the documented MessagePack extensions', () => {
  assert.equal(hex(Float64Array.of(1)), 'd701' + '000000000000f03f')
  assert.equal(hex(Int32Array.of(-2)), 'd602' + 'feffffff')
})

test('numbers come back bit for bit, wherever the array lies in its buffer', () => {
  const property = fc.property(fc.float64Array(), fc.int32Array(), fc.string(), (doubles, integers, text) => {
    const value = { text, doubles: doubles.subarray(1), integers, special: [NaN, Infinity, -Infinity, 0.1, null] }
    assert.deepEqual(unpack(Buffer.from(pack(value))), value)
  })
  fc.assert(property, { seed: 1 })
})
