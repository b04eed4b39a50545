import assert from 'node:assert/strict'
import { test } from 'node:test'
import { buildNetwork } from '../../src-solver/network/build-network.ts'
import { prepareGrid } from '../../src-solver/network/grid.ts'
import { PowerFlow } from '../../src-solver/powerflow/power-flow.ts'
import { runPowerFlow } from '../../src-solver/powerflow/run-power-flow.ts'
import { changed, publishedCase, sample } from '../support/engine.ts'
import { assertClose } from '../support/numbers.ts'
import { needsShared, referenceRows } from '../support/shared.ts'

const flowOf = (powerCase) => runPowerFlow(powerCase, { dcLines: false })

test('the 14-bus system has its published losses and slack output', () => {
  const { lossesMw, generators, buses } = flowOf(sample('ieee14'))
  assertClose(lossesMw, 13.393272, 1e-5)
  assertClose(generators[0].pMw, 232.39, 0.01)
  assertClose(generators[0].qMvar, -16.55, 0.01)
  assertClose(buses[13].vaDeg, -16.03, 0.01)
})

test("every loss figure of MATPOWER's", needsShared, async (t) => {
  for (const { file, powerFlowLossesMw } of referenceRows('matpower.csv').filter(
    (row) => row.powerFlowLossesMw !== null,
  )) {
    await t.test(file, () =>
      assertClose(flowOf(publishedCase(file)).lossesMw, powerFlowLossesMw, 1e-5 + 1e-8 * powerFlowLossesMw),
    )
  }
})

test('a load that the network cannot carry gives no solution', () => {
  const { status, lossesMw, buses } = flowOf(changed(sample('ieee14'), 'bus', (row) => (row[2] *= 10)))
  assert.deepEqual({ status, lossesMw, buses }, { status: 'not-converged', lossesMw: null, buses: [] })
})

test("an old factorisation gives Newton's answer, near its anchor and far from it", () => {
  const network = buildNetwork(prepareGrid(sample('ieee14'), { dcLines: false }).grid)
  const flat = { voltagePu: Array(14).fill(1), angleRad: Array(14).fill(0) }
  const loaded = (factor) => ({
    p: Float64Array.from(network.buses, (bus) => -factor * bus.loadP),
    q: Float64Array.from(network.buses, (bus) => -bus.loadQ),
  })
  const [reusing, newton] = [new PowerFlow(network), new PowerFlow(network)]
  reusing.solve(loaded(1), flat)
  reusing.anchorAt(reusing.voltages)
  for (const factor of [1.05, 3.4, 0.9]) {
    assert.ok(reusing.solveNearAnchor(loaded(factor)).converged && newton.solve(loaded(factor), flat).converged)
    newton.voltages.angleRad.forEach((angle, bus) => assertClose(reusing.voltages.angleRad[bus], angle, 1e-7))
  }
})
