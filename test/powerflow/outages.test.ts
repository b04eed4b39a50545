import fc from 'fast-check'
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { bridgesOf, componentsOf } from '../../src-solver/linalg/graph.ts'
import { BRANCH, BUS, GEN } from '../../src-solver/network/case.ts'
import { solveCase } from '../../src-solver/powerflow/case-flow.ts'
import { runPowerFlow } from '../../src-solver/powerflow/run-power-flow.ts'
import { branchOutages, generatorOutages, screenOutages } from '../../src-solver/powerflow/screen-outages.ts'
import { changed, sample } from '../support/engine.ts'
import { assertClose } from '../support/numbers.ts'
import {
  afterOutage,
  ALL_RULES,
  OUTAGE_RULES,
  assertAllClose,
  assertSameFlow,
  caseOf,
  networkOf,
  solvedFlow,
} from './support.ts'

const ieee30 = sample('ieee30')
const outageOf = (events) => ({ label: 'test', branchRows: [], generatorRows: [], ...events })
const flowOf = (powerCase, request = {}) => runPowerFlow(powerCase, { dcLines: true, ...request })

for (const rules of OUTAGE_RULES) {
  test(`an outage equals the same edit and a power flow: ${rules.slack} slack${rules.qLimits ? ', Q limits' : ''}${rules.switchBack === false ? ' for good' : ''}`, () => {
    const network = networkOf(ieee30)
    const outages = [
      ...branchOutages(network, { splitting: true }),
      ...generatorOutages(network),
      // The reference is cut off; two units are cut off with their load; a unit goes with the line beside it.
      outageOf({ branchRows: [1, 2] }),
      outageOf({ branchRows: [30, 27, 28, 36] }),
      outageOf({ branchRows: [36, 33], generatorRows: [4] }),
    ]
    const { flow } = solveCase(ieee30, { dcLines: false, ...rules })
    const results = []
    screenOutages(flow, outages, {}, (k, result) => (results[k] = result))
    outages.forEach((outage, k) => {
      const edited = flowOf(afterOutage(ieee30, outage), rules)
      assertClose(results[k].lossesMw, edited.lossesMw, 1e-4, outage.label)
      if (k % 8 === 0 || k > 40) assertSameFlow(flowOf(ieee30, { ...rules, outage }), edited, outage.label)
    })
    assert.ok(flow.counts.handedOver < outages.length / 4, 'most outages need no factorisation of their own')
  })
}

test('closings, disconnected buses and changes at buses equal their edits', () => {
  const opened = changed(ieee30, 'branch', (row, k) => k === 12 && (row[BRANCH.status] = 0))
  const changes = [
    { bus: 8, quantity: 'loadMw', scale: 0.5, add: 0, toBus: 4 },
    { bus: 24, quantity: 'shuntMvar', scale: 0, add: 5 },
    { bus: 2, quantity: 'generationMw', scale: 0, add: 45 },
  ]
  let edited = changed(ieee30, 'bus', (row) => {
    row[BUS.loadMw] += { 8: -15, 4: 15 }[row[BUS.id]] ?? 0
    if (row[BUS.id] === 24) row[BUS.shuntMvar] = 5
    if (row[BUS.id] === 23) row[BUS.type] = 4
  })
  edited = changed(edited, 'gen', (row) => row[GEN.bus] === 2 && (row[GEN.pMw] = 45))
  for (const rules of ALL_RULES) {
    const outage = outageOf({ closedBranchRows: [12], busIds: [23], changes })
    assertSameFlow(flowOf(opened, { ...rules, outage }), flowOf(edited, rules), JSON.stringify(rules))
  }
})

test('losing a plant that regulates another bus, or its tie to that bus, needs no new factors', () => {
  const network = networkOf(ieee30)
  Object.assign(network.generators[5], { regulatedBus: 11, setVoltage: 0.99 })
  const outages = [outageOf({ generatorRows: [6] }), outageOf({ branchRows: [16] })]
  const { flow } = solvedFlow(network, ALL_RULES[0])
  screenOutages(flow, outages, {}, (k, _, state) => {
    assertAllClose(state.values, solvedFlow(network, ALL_RULES[0], { outage: outages[k] }).flow.state.values, 1e-6)
  })
  assert.equal(flow.counts.handedOver, 0)
})

const SPURS = caseOf({
  buses: [
    [3, 0, 0],
    [1, 60, 10],
    [1, 12, 3],
    [2, 5, 1],
    [1, 90, 40],
  ],
  units: [
    [1, 0, 200, -200, 1, 300],
    [4, 20, 200, -200, 1, 30],
  ],
  branches: [
    [1, 2, 0.01, 0.1],
    [1, 2, 0.01, 0.1],
    [2, 3, 0.01, 0.1],
    [2, 4, 0.01, 0.1],
    [1, 5, 0.01, 0.1],
    [4, 5, 0.1, 0.9],
  ],
})

test('what a split cuts off is reported, and the rest is solved', () => {
  const after = (...branchRows) => flowOf(SPURS, { outage: outageOf({ branchRows }) })
  assert.deepEqual(after(3).outage.cutOff, { busCount: 1, loadMw: 12, generationMw: 0, unservedMw: 12 })
  assert.deepEqual(
    after(3).buses.map(({ id }) => id),
    [1, 2, 4, 5],
  )
  const island = after(4, 6)
  assert.deepEqual(
    [island.outage.status, island.outage.cutOff],
    ['splits', { busCount: 1, loadMw: 5, generationMw: 20, unservedMw: 0 }],
  )
  assertClose(island.generators[1].pMw, 5, 1e-6)
  assert.deepEqual(
    [after(5).outage.status, after(5).outage.lossesMw, after(5).status],
    ['diverged', null, 'not-converged'],
  )
  const collapsed = after(4, 5).outage
  assert.deepEqual([collapsed.status, collapsed.cutOff.unservedMw], ['splits', 95])
  assert.ok(collapsed.lossesMw > 0)
})

test('a DC line stops when an outage leaves one of its ends without a unit', () => {
  const data = Float64Array.of(1, 3, 1, 10, 0, 0, 0, 1, 1, 0, 50, -20, 20, -20, 20, 0, 0)
  const flow = flowOf({ ...SPURS, dcline: { rows: 1, columns: 17, data } }, { outage: outageOf({ branchRows: [3] }) })
  assert.deepEqual(flow.dcLines, [])
  assertSameFlow(flow, flowOf(SPURS, { outage: outageOf({ branchRows: [3] }) }), 'without the line')
})

test('violations are told from those of the intact grid, against the limit after an outage', () => {
  const rated = (rateA, rateB) =>
    changed(SPURS, 'branch', (row, k) => {
      if (k === 2) Object.assign(row, { [BRANCH.rateA]: rateA, [BRANCH.rateB]: rateB })
      if (k === 3) row[BRANCH.rateA] = 10
    })
  const overloads = (powerCase, emergency = undefined) =>
    flowOf(powerCase, { outage: outageOf({ branchRows: [1] }), emergency })
      .outage.violations.filter(({ kind }) => kind === 'rating')
      .map(({ id, limit, cause }) => [id, limit, cause])
  assert.deepEqual(overloads(rated(40, 0)), [
    [2, 40, 'new'],
    [3, 10, 'standing'],
  ])
  assert.deepEqual(overloads(rated(40, 90)), [[3, 10, 'standing']])
  assert.deepEqual(overloads(rated(10, 90), 2), [[2, 20, 'worsened']])
})

test('a bridge is an edge whose loss parts its ends', () => {
  const node = fc.nat(7)
  fc.assert(
    fc.property(fc.array(fc.tuple(node, node), { maxLength: 12 }), (edges) => {
      const whole = componentsOf(8, edges.flat())
      const bridges = bridgesOf(8, edges.flat())
      edges.forEach((_, k) => {
        const component = componentsOf(8, edges.toSpliced(k, 1).flat())
        const parted = [...component.keys()].filter((node) => component[node] !== whole[node])
        assert.deepEqual(bridges.has(k) ? [...bridges.get(k)].sort() : undefined, parted.length ? parted : undefined)
      })
    }),
    { seed: 1 },
  )
})
