import assert from 'node:assert/strict'
import { test } from 'node:test'
import { prepareGrid } from '../../src-solver/network/grid.ts'
import { DETERMINISTIC } from '../../src-solver/opf/formulations.ts'
import { OpfSolver } from '../../src-solver/opf/opf-solver.ts'
import { Region } from '../../src-solver/regions/region.ts'
import { GridSplit } from '../../src-solver/regions/split-grid.ts'
import { changed, inProcessHost, sample, solved, study } from '../support/engine.ts'
import { assertRelative } from '../support/numbers.ts'

async function solveInHalves(powerCase, options) {
  const split = new GridSplit(
    prepareGrid(powerCase, { dcLines: false }).grid,
    new Int32Array(30).map((_, row) => row / 15),
  )
  const counts = { factor: 0, forward: 0, backward: 0 }
  const parts = [0, 1].map((number) => {
    const region = new Region(split.region(number))
    region.pose({ problem: { formulation: DETERMINISTIC } })
    const call = (name) => (request) => {
      if (name in counts) counts[name]++
      return region.perform(name, request)
    }
    return new Proxy({}, { get: (_, name) => call(name) })
  })
  const iterations = []
  const outcome = await new OpfSolver(parts, options).solve({ onIteration: (at) => iterations.push(at) })
  return { outcome, iterations, counts }
}

test('asking for the predictor ahead changes no step, even where factorisations are thrown away', async () => {
  const overloaded = changed(sample('ieee30'), 'bus', (row) => (row[2] *= 2))
  const concave = changed(sample('ieee30'), 'gencost', (row) => (row[4] *= -1))
  for (const powerCase of [sample('ieee30'), overloaded, concave]) {
    const inTurn = await solveInHalves(powerCase, {})
    const ahead = await solveInHalves(powerCase, { sendsAhead: true })
    assert.deepEqual([ahead.outcome, ahead.iterations], [inTurn.outcome, inTurn.iterations])
    assert.equal(inTurn.counts.forward, inTurn.counts.backward)
    if (powerCase === concave) assert.ok(ahead.counts.forward > inTurn.counts.forward)
  }
})

/** The study worker keeps the baseline's tables, and all after them, back until a region has been asked for its totals. */
function withLateTables(onRelease = () => {}) {
  const { promise: released, resolve: release } = Promise.withResolvers()
  const host = inProcessHost({ onMessage: (_role, _way, { operation }) => operation === 'totals' && release() })
  const spawn = (role) => {
    const worker = host.spawn(role)
    let turn = Promise.resolve()
    const send = (message) => {
      if (message.operation === 'describe') turn = turn.then(() => released).then(onRelease)
      turn = turn.then(() => worker.send(message))
    }
    return { ...worker, send }
  }
  return { ...host, spawn }
}

for (const evaluate of [false, true]) {
  const settings = { method: 'newton', evaluate, freshScenarios: 0 }
  const next = evaluate ? 'the forecast' : 'the schedule'

  test(`the regions solve ${next} while the baseline's tables are made`, async () => {
    const central = await solved(sample('ieee30'), { ...settings, method: 'central' })
    const result = await solved(sample('ieee30'), settings, withLateTables())
    assertRelative(result.totalCost, central.totalCost, 1e-9)
    assert.equal(result.penalty, central.penalty)
    assert.deepEqual(
      result.baseline.buses.map(({ vm }) => vm),
      central.baseline.buses.map(({ vm }) => vm),
    )
    assert.equal(result.distributed?.status, evaluate ? 'optimal' : undefined)
  })

  test(`cancelled between ${next} and the baseline's tables, a run has no result`, async () => {
    const controller = new AbortController()
    const host = { ...withLateTables(() => controller.abort()), signal: controller.signal }
    const { status, totalCost, baseline } = await study(sample('ieee30'), settings, host)
    assert.deepEqual([status, totalCost, baseline], ['cancelled', null, undefined])
  })
}
