import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runPowerFlow } from '../../src-solver/powerflow/run-power-flow.ts'
import { changed, sample } from '../support/engine.ts'
import { assertClose } from '../support/numbers.ts'
import { ALL_RULES, assertAllClose, assertSameFlow, caseOf, networkOf, solvedFlow } from './support.ts'

const flowOf = (powerCase, rules = {}) => runPowerFlow(powerCase, { dcLines: false, ...rules })

test('the 14-bus system has its published losses and slack output', () => {
  const { lossesMw, generators, buses } = flowOf(sample('ieee14'))
  assertClose(lossesMw, 13.393272, 1e-5)
  assertClose(generators[0].pMw, 232.39, 0.01)
  assertClose(generators[0].qMvar, -16.55, 0.01)
  assertClose(buses[13].vaDeg, -16.03, 0.01)
})

test('a load that the network cannot carry gives no solution', () => {
  const { status, lossesMw, buses } = flowOf(changed(sample('ieee14'), 'bus', (row) => (row[2] *= 10)))
  assert.deepEqual({ status, lossesMw, buses }, { status: 'not-converged', lossesMw: null, buses: [] })
})

/** A ring with a spur of two buses behind a transformer. The unit at bus 3 has `qMax`, and that at bus 2 little room below. */
const ring = ({ shift = 0, qMax = 200, tie = 0.15 } = {}) =>
  caseOf({
    buses: [
      [3, 0, 0],
      [2, 30, 5],
      [2, 45, 20],
      [1, 9, 2],
      [2, 4, 1],
    ],
    units: [
      [1, 0, 200, -200, 1.02, 200],
      [2, 40, 50, -45, 1, 60],
      [3, 20, qMax, -50, 1.06, 40],
      [5, 2, 20, -20, 1, 5],
    ],
    branches: [
      [1, 2, 0.02, 0.09],
      [2, 3, 0.02, 0.08],
      [1, 3, 0.04, 0.2],
      [3, 4, 0.004, 0.3, shift],
      [4, 5, tie / 2, tie],
    ],
  })

test('a phase shift on a spur turns the angles behind it, and changes nothing else', () => {
  const plain = flowOf(ring())
  for (const shift of [30, 90, 150, -150, 180, 330]) {
    const shifted = flowOf(ring({ shift }))
    assertSameFlow(shifted, plain, `${shift}°`)
    assertClose(Math.cos(((plain.buses[4].vaDeg - shifted.buses[4].vaDeg - shift) * Math.PI) / 180), 1, 1e-9)
  }
})

test('a unit past its Q limit is listed; with Q limits it lets its voltage go, and its neighbour comes back', () => {
  const powerCase = ring({ qMax: 15 })
  const broken = flowOf(powerCase).violations.map(({ kind, id }) => `${kind} ${id}`)
  assert.deepEqual(broken.sort(), ['q-max 3', 'q-min 2'])
  const limited = flowOf(powerCase, { qLimits: true })
  assert.deepEqual(limited.violations, [])
  assert.deepEqual(
    limited.generators.map(({ atQLimit }) => atQLimit),
    [undefined, undefined, 'max', undefined],
  )
  assertClose(limited.generators[2].qMvar, 15, 1e-5)
  assert.equal(limited.buses[1].vm, 1)
  assert.equal(flowOf(powerCase, { qLimits: true, switchBack: false }).generators[1].atQLimit, 'min')
})

test('where only the Q limits stand in the way, the message says so', () => {
  const powerCase = caseOf({
    buses: [
      [3, 0, 0],
      [2, 150, 90],
    ],
    units: [
      [1, 0, 900, -900, 1, 900],
      [2, 0, 5, -5, 1, 10],
    ],
    branches: [[1, 2, 0.01, 0.3]],
  })
  assert.match(flowOf(powerCase, { qLimits: true }).message, /only without Q limits/)
})

test('where only a single slack stands in the way, the message says so', () => {
  const powerCase = caseOf({
    buses: [
      [3, 0, 0],
      [2, 50, 0],
    ],
    units: [
      [1, 0, 900, -900, 1, 10],
      [2, 600, 900, -900, 1, 900],
    ],
    branches: [[1, 2, 0, 0.5]],
  })
  const { message, remedy } = flowOf(powerCase)
  assert.match(message, /must give 550.00 MW less than set.*--slack shared/)
  assert.equal(flowOf(powerCase, remedy).status, 'converged')
})

test('a failure tells only of a change with which the flow converges', () => {
  const loaded = (factor) => changed(sample('ieee14'), 'bus', (row) => (row[2] *= factor))
  assert.match(flowOf(loaded(8)).message, /It converges with every load and every unit at half its power\.$/)
  assert.match(flowOf(loaded(50)).message, /flat start\. The cause was not found/)

  const passive = caseOf({
    buses: [
      [3, 0, 0],
      [1, 150, 90],
    ],
    units: [
      [1, 0, 900, -900, 1, 900],
      [2, 0, 900, -900, 1, 0],
    ],
    branches: [[1, 2, 0.01, 0.3]],
  })
  assert.match(flowOf(passive).message, /It converges if the 1 unit at a bus of type 1 holds voltage/)
  assert.match(flowOf(passive, { qLimits: true }).message, /With Q limits off, it converges if/)
})

test('a DC line that the AC network cannot carry is named', () => {
  const line = (from, to, mw) => [from, to, 1, mw, mw, 0, 0, 1, 1, 0, mw, -1, -1, -1, -1, 0, 0]
  const dcline = { rows: 2, columns: 17, data: Float64Array.from([...line(4, 5, 10), ...line(12, 14, 400)]) }
  const { message } = flowOf({ ...sample('ieee14'), dcline }, { dcLines: true })
  assert.match(message, /It converges without DC line 2 .*set to carry 400.00 MW\.$/)
})

test('a slack that moves is warned of, and its unit is held to its limit', () => {
  const { warnings, violations } = flowOf(changed(ring(), 'gen', (row, k) => k === 1 && (row[7] = 0)))
  assert.match(warnings.join(), /No unit runs at the reference, bus 1 .*so generator 2 /)
  assert.ok(violations.some(({ kind, id, excess }) => kind === 'p-max' && id === 2 && excess > 6))
})

test('a shared slack goes by Pmax − Pmin', () => {
  const { generators } = flowOf(ring(), { slack: 'shared' })
  const shares = generators.map(({ pMw }, g) => (pMw - [0, 40, 20, 2][g]) / [200, 60, 40, 5][g])
  assertAllClose(shares, Array(4).fill(shares[0]), 1e-6)
  assert.ok(shares[0] > 0.08)
})

test('ties of almost no impedance converge, with either slack', () => {
  for (const slack of ['reference', 'shared']) {
    const joined = (tie) =>
      flowOf(
        changed(ring({ tie }), 'bus', (row) => row[0] === 5 && (row[1] = 1)),
        { slack },
      )
    for (const tie of [1e-7, 1e-9]) assertClose(joined(tie).lossesMw, joined(1e-6).lossesMw, 1e-4)
  }
})

test('a flow without a solution is given up within a few steps', () => {
  const network = networkOf(changed(sample('ieee30'), 'bus', (row) => (row[2] *= 8)))
  const { converged, iterations } = solvedFlow(network, ALL_RULES[0])
  assert.ok(!converged && iterations <= 8, `${iterations} steps`)
})
