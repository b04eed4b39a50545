import assert from 'node:assert/strict'
import { test } from 'node:test'
import { connect } from '@nats-io/transport-node'
import { Assembler } from '../../src-main/broker/frames.ts'
import { BRANCH, BUS, cell, COST, rowOf } from '../../src-solver/network/case.ts'
import { rowsWhere } from '../../src-solver/network/grid.ts'
import { buildNetwork } from '../../src-solver/network/build-network.ts'
import { tiesOf } from '../../src-solver/operators/ties.ts'
import { selectScenarios } from '../../src-solver/scenarios/prepare.ts'
import { settingsSchema } from '../../src-solver/study/settings.ts'
import { seededRandom } from '../support/numbers.ts'
import { scratchFolder } from '../support/scratch.ts'
import { NatsServer, needsNats } from './nats-server.ts'
import { caseAt, coordinatorPart, partiesHere, regionPart, samplePath, splitTexts } from './support.ts'

/** Each load, cost and line value gets digits that no other number has, so that a match is a disclosure. */
function markedCase() {
  const powerCase = caseAt(samplePath('ieee30'))
  const random = seededRandom(5)
  const mark = (table, columns) => {
    for (let row = 0; row < table.rows; row++) for (const k of columns) rowOf(table, row)[k] *= 1 + 0.001 * random()
  }
  mark(powerCase.bus, [BUS.loadMw, BUS.loadMvar])
  mark(powerCase.gencost, [COST.first, COST.first + 1])
  mark(powerCase.branch, [BRANCH.r, BRANCH.x, BRANCH.b, BRANCH.rateA])
  return powerCase
}

/** What must not cross, as the files state it and as the solver holds it. */
function secretsOf(powerCase, texts, study) {
  const tieRows = tiesOf(coordinatorPart(texts[0])).map(({ row }) => row)
  const secrets = []
  const add = (what, values, scales = [1]) => {
    for (const value of values)
      if (value) secrets.push(...scales.map((scale) => ({ what, size: Math.abs(value * scale) })))
  }
  const perUnit = [1, 1 / powerCase.baseMva]
  for (const text of texts.slice(1)) {
    const { buses, branches } = buildNetwork(regionPart(text).grid)
    const loads = buses.map(({ loadP }) => loadP * powerCase.baseMva)
    add('a total load', [loads.reduce((sum, load) => sum + load)], perUnit)
    for (const { id, loadP, loadQ } of buses) add(`the load at bus ${id}`, [loadP, loadQ], [1, powerCase.baseMva])
    for (const { row, gff, bff, gft, bft, admittance } of branches.filter((line) => !tieRows.includes(line.row))) {
      add(`branch ${row}`, [gff, bff, gft, bft, admittance])
      add(`branch ${row}`, rowOf(powerCase.branch, row - 1).subarray(BRANCH.r, BRANCH.rateA + 1), perUnit)
    }
  }
  for (let row = 0; row < powerCase.gencost.rows; row++) {
    add(`the cost of unit ${row + 1}`, rowOf(powerCase.gencost, row).subarray(COST.first), [1, 100, 1e4, 2e4])
  }
  add('a scenario', selectScenarios(powerCase, settingsSchema.parse(study)).all.valuesMw, perUnit)
  return secrets
}

function numbersIn(value) {
  if (typeof value === 'number') return [Math.abs(value)]
  if (typeof value === 'string') return (value.match(/\d+\.\d+/g) ?? []).map(Number)
  return Object.values(value ?? {}).flatMap(numbersIn)
}

function disclosed(secrets, messages) {
  const digits = (size) => size.toPrecision(11)
  const sent = new Set(messages.flatMap(numbersIn).map(digits))
  return [...new Set(secrets.filter(({ size }) => sent.has(digits(size))).map(({ what }) => what))]
}

test('the recorded traffic', needsNats, async (t) => {
  const server = await NatsServer.open(scratchFolder())
  const recorder = await connect({ servers: server.url })
  const messages = []
  const assembler = new Assembler()
  recorder.subscribe('>', { callback: (_, { data }) => void messages.push(assembler.add(data).content) })
  await recorder.flush()
  const powerCase = markedCase()
  const texts = splitTexts(powerCase, 3)
  const study = { scenarios: 20, keep: 5 }
  const secrets = secretsOf(powerCase, texts, study)
  const { run, served } = await partiesHere(t, texts, { url: server.url })
  t.after(() => recorder.close().then(() => server.kill()))

  const disclosedBy = async (method) => {
    assert.equal((await run({ ...study, method })).status, 'optimal')
    await recorder.flush()
    const recorded = messages.splice(0)
    assert.ok(recorded.filter(({ kind }) => kind === 'reply').length > 100)
    return disclosed(secrets, recorded)
  }
  await t.test('ADMM sends no load, scenario, cost curve or inner line', async () => {
    assert.deepEqual(await disclosedBy('admm'), [])
  })
  await t.test(
    "newton's boundary equivalent shows no more than inner lines at a boundary bus, and says so",
    async () => {
      const boundary = tiesOf(coordinatorPart(texts[0])).flatMap(({ from, to }) => [from, to])
      const atBoundary = (row) =>
        [BRANCH.from, BRANCH.to].some((end) => boundary.includes(cell(powerCase.branch, row, end)))
      const shown = rowsWhere(powerCase.branch, atBoundary).map((row) => `branch ${row + 1}`)
      assert.deepEqual(
        (await disclosedBy('newton')).filter((what) => !shown.includes(what)),
        [],
      )
      assert.match(served[0].results.at(-1).warnings.join(), /admittance of some lines/)
    },
  )
  assert.ok(disclosed(secrets, served[0].results).length > 5, 'the search finds what a result would give away')
})
