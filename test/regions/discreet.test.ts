import assert from 'node:assert/strict'
import { test } from 'node:test'
import { inverse, Matrix } from 'ml-matrix'
import { BRANCH, cell } from '../../src-solver/network/case.ts'
import { assertFollows, CENTRAL, operatorsHost, publishedCase, sample, solved } from '../support/engine.ts'
import { assertRelative } from '../support/numbers.ts'
import { needsShared } from '../support/shared.ts'
import { scattered } from './support.ts'

test("operators' newton solves random regions, DC ties, and an island on one", needsShared, async (t) => {
  const files = ['matpower/case_RTS_GMLC.m', 'matpower/t_case9_dcline.m', 'powermodels/case5_db.m']
  for (const file of [...files, 'powermodels/case7_tplgy.m', 'pglib/pglib_opf_case89_pegase.m']) {
    await t.test(file, async () => {
      const powerCase = publishedCase(file)
      const central = await solved(powerCase, { ...CENTRAL, dcLines: true })
      for (const count of [2, 3, 5, 8]) {
        const settings = { scenarios: 0, dcLines: true, ...scattered(powerCase, count) }
        const split = await solved(powerCase, settings, operatorsHost())
        assertFollows(split, central)
      }
    })
  }
})

test("inverting a region's response to the flat start gives an inner line's admittance only roughly", async () => {
  const powerCase = sample('ieee14')
  const buses = Array.from({ length: 14 }, (_, row) => ({ bus: row + 1, region: [9, 10].includes(row) ? 2 : 1 }))
  const answers = []
  const host = operatorsHost(({ region }, { answer }) => region === 2 && answer?.schur && answers.push(answer))
  await solved(powerCase, { scenarios: 0, method: 'newton', regions: { kind: 'assigned', buses } }, host)

  const [{ keys, schur: pattern }, { schur }] = answers
  const angleResponse = (a, b) => {
    const block = pattern.rows.findIndex((row, k) => row === Math.max(a, b) && pattern.columns[k] === Math.min(a, b))
    return -schur[16 * block + 10]
  }
  const nodes = [10, 11].map((bus) => keys.indexOf(`forecast bus ${bus}`))
  const found = -inverse(new Matrix(nodes.map((a) => nodes.map((b) => angleResponse(a, b))))).get(0, 1)
  const line = (column) => cell(powerCase.branch, 17, column)
  assert.deepEqual([line(BRANCH.from), line(BRANCH.to)], [10, 11])
  assertRelative(1 / Math.hypot(line(BRANCH.r), line(BRANCH.x)), 4.79, 1e-3)
  assertRelative(found, 4, 1e-9, 'the nearest power of two')
})
