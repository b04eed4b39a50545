import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  assertPhysics,
  CENTRAL,
  inProcessHost,
  inRegions,
  pglibRows,
  publishedCase,
  sample,
  solved,
  study,
  worstImbalance,
} from '../support/engine.ts'
import { assertClose, assertRelative } from '../support/numbers.ts'
import { needsShared } from '../support/shared.ts'

const ADMM = { scenarios: 0, method: 'admm' }

async function assertReachesCentral(powerCase, settings) {
  const result = await solved(powerCase, settings)
  assertRelative(
    result.totalCost,
    (await solved(powerCase, { ...settings, method: 'central', paper: false })).totalCost,
    1e-4,
  )
  assert.ok(result.tieMismatchMw < 0.01)
  return result
}

for (const [name, cost] of [
  ['ieee14', 8081.53],
  ['ieee30', 576.89],
]) {
  test(`${name}: ADMM reaches ${cost} $/h with no central solve behind it`, async () => {
    const asked = new Set()
    const host = inProcessHost({ onMessage: (role, _, { operation }) => role.kind === 'study' && asked.add(operation) })
    const result = await solved(sample(name), ADMM, host)
    assertRelative(result.totalCost, cost, 1e-4)
    assert.ok(result.tieMismatchMw > 0 && result.tieMismatchMw < 0.01)
    assertClose(worstImbalance(result, sample(name)), 0, 0.05)
    assert.ok(asked.has('split') && !asked.has('solve'))
    assert.ok(result.convergence.rounds[0].primalResidual > 1, 'the first round is far from agreement')
  })
}

test('to the letter of the paper it keeps ρ at 1e6, and needs many times the rounds', async () => {
  const { iterations, convergence } = await assertReachesCentral(sample('ieee14'), { ...ADMM, paper: true })
  assert.ok(convergence.rounds.every(({ rho }) => rho === 1e6))
  assert.deepEqual(convergence.regions[0].multiplierLabels.slice(0, 2), ['V4', 'θ4'])
  assert.ok(iterations > 10 * (await solved(sample('ieee14'), ADMM)).iterations)
})

test('cut short, it gives no schedule, names the ties that disagree and offers newton', async () => {
  const result = await study(sample('ieee14'), { ...ADMM, maxRounds: 3 })
  assert.deepEqual([result.status, result.totalCost, result.generators], ['not-converged', null, []])
  assert.deepEqual(
    result.disagreements.map(({ row }) => row).sort((a, b) => a - b),
    [8, 9, 10],
  )
  assert.match(result.message, /furthest from agreement: \d+–\d+ .*newton.*case itself is feasible/)
})

const OWN_REGIONS = {
  lopsided: (bus) => (bus === 14 ? 2 : 1),
  disconnected: (bus) => ([3, 12].includes(bus) ? 7 : 3),
  'without a generator': (bus) => (bus >= 9 ? 2 : 1),
  'one for each bus': (bus) => bus,
}
for (const [name, regionOf] of Object.entries(OWN_REGIONS)) {
  test(`a user's own regions solve: ${name}`, async () => {
    const buses = Array.from({ length: 14 }, (_, i) => ({ bus: i + 1, region: regionOf(i + 1) }))
    for (const method of ['admm', 'newton']) {
      const result = await assertReachesCentral(sample('ieee14'), {
        scenarios: 0,
        method,
        regions: { kind: 'assigned', buses },
      })
      assert.deepEqual(
        result.buses.map(({ id, region }) => ({ bus: id, region })),
        buses,
      )
    }
  })
}

const ROUND_BUDGETS = [
  ['matpower/case14.m', 2, 70],
  ['matpower/case30.m', 2, 70],
  ['pglib/pglib_opf_case118_ieee.m', 3, 100],
  ['pglib/pglib_opf_case300_ieee.m', 4, 170],
  ['pglib/pglib_opf_case588_sdet.m', 8, 500],
  ['pglib/pglib_opf_case1354_pegase.m', 4, 600],
]
for (const [file, count, rounds] of ROUND_BUDGETS) {
  test(
    `${file} in ${count} regions: at most ${rounds} rounds, and twice that under uncertainty`,
    needsShared,
    async () => {
      for (const [scenarios, budget] of [
        [0, rounds],
        [100, 2 * rounds],
      ]) {
        const settings = { ...inRegions('admm', count), scenarios, evaluate: false }
        const result = await assertReachesCentral(publishedCase(file), settings)
        assert.ok(result.iterations <= budget, `${result.iterations} rounds`)
        assertPhysics(file, result, 5e-4)
        const solves = result.convergence.rounds.slice(1).flatMap(({ regions }) => regions)
        assert.ok(solves.reduce((sum, { iterations }) => sum + iterations, 0) < 8 * solves.length, 'warm starts')
      }
    },
  )
}

test('PGLib: ADMM reaches the central cost with 2 and with 4 regions', needsShared, async (t) => {
  for (const { file, buses } of pglibRows(120, 800)) {
    await t.test(file, async () => {
      const powerCase = publishedCase(file)
      const { totalCost } = await solved(powerCase, CENTRAL)
      for (const count of [2, Math.min(4, buses)]) {
        const result = await solved(powerCase, inRegions('admm', count))
        assertRelative(result.totalCost, totalCost, 1e-4, `${count} regions`)
        assertPhysics(file, result, 5e-4)
      }
    })
  }
})
