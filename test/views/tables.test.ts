import assert from 'node:assert/strict'
import { test } from 'node:test'
import { parseNumber } from '../../src-renderer/controls/parse-number.ts'
import { tableText } from '../../src-renderer/table/clipboard.ts'
import { sortRows } from '../../src-renderer/table/columns.ts'
import { filterRows } from '../../src-renderer/table/filter.ts'

const rows = [
  { bus: 1, name: '=1+1', loading: 0.95, flow: -1.5 },
  { bus: 12, name: 'North\t"A"', loading: null, flow: 1234.5 },
  { bus: 2, name: ' @x', loading: 0.4, flow: 0.1 + 0.2 },
]
const columns = [
  { label: 'Bus', value: (row) => row.bus },
  { label: 'Name', value: (row) => row.name },
  { label: 'Loading', unit: 'share', value: (row) => row.loading },
  { label: 'Flow', unit: 'MW', value: (row) => row.flow },
]
const buses = (found) => found.map(({ bus }) => bus)

test('a filter finds whole ids, parts of names and conditions in the units shown', () => {
  assert.deepEqual(buses(filterRows(rows, columns, '2')), [2])
  assert.deepEqual(buses(filterRows(rows, columns, 'NORTH')), [12])
  assert.deepEqual(buses(filterRows(rows, columns, 'loading > 90')), [1])
  assert.deepEqual(buses(filterRows(rows, columns, 'load < 99%, flow >= 0')), [2])
  assert.deepEqual(buses(filterRows(rows, columns, 'price > 1')), [])
})

test('rows without a value sort last in both directions', () => {
  assert.deepEqual(buses(sortRows(rows, columns[2], false)), [2, 1, 12])
  assert.deepEqual(buses(sortRows(rows, columns[2], true)), [1, 2, 12])
})

test('copied rows keep numbers as numbers and text as text', () => {
  assert.deepEqual(tableText(columns, rows, 'en-US').split('\r\n'), [
    'Bus\tName\tLoading (%)\tFlow (MW)',
    "1\t'=1+1\t95\t-1.5",
    '12\t"North\t""A"""\t\t1234.5',
    "2\t' @x\t40\t0.3",
  ])
})

test('copied numbers take the decimal mark of the locale, and stale columns say so', () => {
  assert.equal(tableText([{ ...columns[3], stale: true }], [rows[1]], 'de-DE'), 'Flow (MW), stale\r\n1234,5')
})

test('typed numbers are read exactly or refused with the reason', () => {
  assert.deepEqual(parseNumber(' 100,000 ', { integer: true }), { value: 100_000 })
  assert.deepEqual(parseNumber('7', { max: 1 }, 100), { value: 0.07 })
  assert.deepEqual(parseNumber('0,125', {}), { error: 'Use a point for decimals.' })
  assert.deepEqual(parseNumber('101', { max: 1 }, 100), { error: 'Enter at most 100.' })
  assert.deepEqual(parseNumber('0', { min: 0, exclusive: true }), { error: 'Enter more than 0.' })
  assert.deepEqual(parseNumber('2.5', { integer: true }), { error: 'Enter a whole number.' })
  for (const text of ['', '0x10', '1e999', 'Infinity', '3 MW']) {
    assert.deepEqual(parseNumber(text, {}), { error: 'Enter a number.' })
  }
})
