import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { drawTable } from '../../src-main/cli/output/draw-table.ts'
import { printJson } from '../../src-main/cli/terminal.ts'
import { resultJson } from '../../src-solver/studies/report.ts'
import { evaluation, recourseResult, studyResult } from '../report/fixtures.ts'

function fieldNames(value) {
  if (typeof value !== 'object' || value === null) return []
  return [...(Array.isArray(value) ? [] : Object.keys(value)), ...Object.values(value).flatMap(fieldNames)]
}

test("every JSON field is documented, and the engine's working data stays out", () => {
  const limit = { kind: 'rating', element: 'branch', id: 1, limit: 100, unit: 'MVA' }
  const losp = { losp: 0.04, lospInterval: [0.03, 0.05] }
  const full = studyResult(
    {
      bindingLimits: [{ ...limit, shadowPrice: 1 }],
      relaxations: [{ ...limit, amount: 1 }],
      disagreements: [{}],
      dcLines: [{}],
    },
    {
      outOfSample: { baseline: evaluation(), proposed: evaluation({ violations: [limit] }) },
      frontier: [losp],
      target: { confirmation: losp },
      reductionCost: {},
    },
  )
  const names = new Set([full, recourseResult()].map(resultJson).flatMap(fieldNames))
  const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8')
  const documented = new Set(
    manual
      .slice(manual.indexOf('## JSON'))
      .match(/`[^`]+`/g)
      .join()
      .match(/\w+/g),
  )
  assert.deepEqual(
    [...names].filter((name) => !documented.has(name)),
    [],
  )
  assert.ok(names.has('worstExcess') && names.has('sheddingProbability'))
  assert.ok(['extraSlackMw', 'convergence', 'states', 'scenarios'].every((name) => !names.has(name)))
})

test('a terminal table aligns numbers, says what it leaves out, and obeys no control character in a name', () => {
  const columns = [{ label: 'Study' }, { label: 'Cost', unit: '$/h' }, { label: 'LOSP', unit: 'share' }]
  const rows = [
    ['a\x1b[2Jb', 8081.5, 0.44],
    ['c', null, 0],
    ['d', 1, 1],
  ]
  assert.deepEqual(drawTable({ title: 'Runs', columns, rows }, 2).split('\n'), [
    '            Cost',
    'Study      ($/h)   LOSP',
    '───────────────────────',
    'a [2Jb  8,081.50  44.0%',
    'c              –   0.0%',
    '… and 1 more row',
  ])
})

test('JSON that is written in pieces is the same text', (t) => {
  const list = (length) => Array.from({ length }, (_, id) => ({ id, name: undefined, vm: id ? 1 / id : NaN }))
  const fields = {
    none: undefined,
    'a"': null,
    empty: [],
    short: list(200),
    long: list(201),
    longer: list(600),
    end: 1,
  }
  for (const value of [fields, {}, { only: list(401) }]) {
    let text = ''
    const write = t.mock.method(process.stdout, 'write', (piece) => (text += piece))
    printJson(value)
    write.mock.restore()
    assert.equal(text, `${JSON.stringify(value)}\n`)
  }
})
