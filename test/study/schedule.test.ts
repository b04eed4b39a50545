import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { readScenarioTable } from '../../src-solver/formats/read-table.ts'
import { shareInterval } from '../../src-solver/studies/common/verdict.ts'
import { assertPhysics, CENTRAL, changed, publishedCase, sample, solved, study } from '../support/engine.ts'
import { assertClose, assertRelative } from '../support/numbers.ts'
import { needsShared, referenceRows, sharedPath } from '../support/shared.ts'

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length

test('every column of the reference optima, centrally and by ADMM', needsShared, async (t) => {
  for (const row of referenceRows('stochastic.csv')) {
    for (const [method, tolerance] of [
      ['central', 1e-5],
      ['admm', 1e-4],
    ]) {
      await t.test(`${row.case}, ${method}`, async () => {
        const powerCase = publishedCase(row.case)
        const table = await readScenarioTable(
          readFileSync(sharedPath('reference/scenarios', row.scenarios)),
          row.scenarios,
          powerCase,
        )
        const settings = {
          method,
          keep: 'all',
          penalty: row.penalty,
          freshScenarios: 0,
          scenarioTable: { ...table, name: 'table' },
        }
        const result = await solved(powerCase, settings)
        const { baseline, proposed } = result.evaluation
        assertRelative(result.totalCost, row.totalCost, tolerance)
        assertRelative(proposed.totalCost, row.totalCost, tolerance)
        assertRelative(result.generationCost, row.generationCost, 10 * tolerance, 'generation cost')
        assertRelative(result.expectedShedMw, row.expectedShedMw, 100 * tolerance, 'shed')
        assertRelative(result.baseline.totalCost, row.baselineCost, 1e-6)
        assertRelative(baseline.totalCost, row.baselineTotalCost, 1e-6)
        assertRelative(baseline.shortfallMw, row.baselineShortfallMw, 1e-4)
        assert.deepEqual([baseline.losp, proposed.losp], [row.baselineLosp, row.losp])
        assertPhysics(row.case, result, method === 'admm' ? 5e-4 : 1e-5)
      })
    }
  }
})

for (const name of ['ieee14', 'ieee30']) {
  test(`${name}, over ten seeds: 2% cheaper than the baseline, with a fifteenth of its LOSP`, async () => {
    const runs = []
    for (let seed = 1; seed <= 10; seed++) runs.push(await solved(sample(name), { seed, freshScenarios: 0 }))
    for (const { evaluation, method, scenarioCount, distributed, baseline } of runs) {
      assert.deepEqual([method, scenarioCount, evaluation.proposed.scenarioCount], ['admm', 10, 100])
      assert.ok(evaluation.proposed.totalCost <= 0.98 * evaluation.baseline.totalCost)
      assertRelative(distributed.totalCost, baseline.totalCost, 1e-4)
    }
    const [before, after] = ['baseline', 'proposed'].map((key) =>
      mean(runs.map(({ evaluation }) => evaluation[key].losp)),
    )
    assert.ok(before >= 15 * after && before > 0.4, `${before} against ${after}`)
    assert.equal(new Set(runs.map(({ totalCost }) => totalCost)).size, 10)

    const again = await solved(sample(name), { seed: 1, freshScenarios: 0 })
    for (const key of ['totalCost', 'buses', 'generators', 'evaluation', 'scenarios'])
      assert.deepEqual(again[key], runs[0][key])
  })
}

test('with thousands of scenarios, each supply stops where the chance of shedding is its price over the penalty', async () => {
  const { buses, scenarios, penalty } = await solved(sample('ieee30'), {
    method: 'central',
    scenarios: 5000,
    keep: 'all',
    evaluate: false,
  })
  const { busIds, valuesMw } = scenarios.all
  busIds.forEach((id, column) => {
    const { supplyMw, lmp } = buses.find((bus) => bus.id === id)
    const shedding = valuesMw.filter((load, k) => k % busIds.length === column && load > supplyMw).length / 5000
    assertClose(shedding, lmp / penalty, 2e-3, `bus ${id}`)
  })
})

test("a wind farm's schedule stops where the chance of falling short is its price over the penalty", async () => {
  const settings = {
    method: 'central',
    scenarios: 2000,
    keep: 'all',
    freshScenarios: 0,
    uncertainty: { detectRenewables: true },
  }
  const { buses, generators, scenarios, penalty, totalCost, evaluation } = await solved(sample('ieee30-wind'), settings)
  const width = scenarios.all.busIds.length + 1
  const short = scenarios.all.valuesMw.filter(
    (available, k) => k % width === width - 1 && available < generators[6].pMw,
  )
  assertClose(short.length / 2000, buses[6].lmp / penalty, 2e-3)
  assertRelative(evaluation.proposed.totalCost, totalCost, 1e-9)
})

test('with no spread the schedule is the deterministic optimum, and nothing is ever short', async () => {
  const { totalCost, evaluation } = await solved(sample('ieee14'), { method: 'central', sigma: 0, freshScenarios: 0 })
  assertClose(totalCost, 8081.53, 0.01)
  assert.deepEqual([evaluation.baseline.losp, evaluation.proposed.losp], [0, 0])
})

test('a penalty under the bus prices is warned of', async () => {
  const { warnings } = await solved(sample('ieee14'), { method: 'central', penalty: 38, evaluate: false })
  assert.match(warnings.join(), /price reaches the penalty of 38.00 .* sheds forecast load/)
})

test('fresh scenarios give an interval around a half for the baseline, and show the limits that it breaks', async () => {
  const { outOfSample, reductionCost, evaluation } = await solved(sample('ieee30'), { method: 'central' })
  const { scenarioCount, lospInterval, violations } = outOfSample.baseline
  assert.ok(scenarioCount === 1000 && lospInterval[0] < 0.52 && lospInterval[1] > 0.48)
  const fullLine = violations.find(({ kind, id }) => kind === 'rating' && id === 10)
  assertClose(fullLine.probability, 0.5, 0.06, 'a line at its rating is overloaded half the time')
  const unreduced = await solved(sample('ieee30'), { method: 'central', keep: 'all', evaluate: false })
  assert.deepEqual(reductionCost, {
    reducedTotalCost: evaluation.proposed.totalCost,
    fullTotalCost: unreduced.totalCost,
  })
})

test("the interval is Wilson's", () => {
  // Newcombe, Statistics in Medicine 17 (1998): 81 of 263, and 0 of 20.
  const rounded = (interval) => interval.map((edge) => +edge.toFixed(4))
  assert.deepEqual(rounded(shareInterval(81 / 263, 263)), [0.2553, 0.3662])
  assert.deepEqual(rounded(shareInterval(0, 20)), [0, 0.1611])
})

test('a scenario whose power flow diverges counts as a loss, and is reported', async () => {
  const scenarioTable = {
    name: 'table',
    busIds: [14],
    unitRows: [],
    probability: Float64Array.of(0.99, 0.01),
    valuesMw: Float64Array.of(10, 900),
  }
  const { evaluation, warnings } = await solved(sample('ieee14'), {
    method: 'central',
    scenarioTable,
    freshScenarios: 0,
  })
  assert.deepEqual([evaluation.baseline.losp, evaluation.baseline.divergedCount], [0.01, 1])
  assert.match(warnings.join(), /diverged in 1 of the 2/)
})

test('a case without costs, or with no price to base the penalty on, is refused with the cause', async () => {
  await assert.rejects(study({ ...sample('ieee14'), gencost: undefined }, CENTRAL), /no generator costs/)
  const free = changed(sample('ieee14'), 'gencost', (row) => row.fill(0, 4))
  await assert.rejects(study(free, { method: 'central' }), /Set the penalty/)
})
