import assert from 'node:assert/strict'
import { test } from 'node:test'
import { BRANCH, BUS } from '../../src-solver/network/case.ts'
import { prepareGrid } from '../../src-solver/network/grid.ts'
import { followGuides } from '../../src-solver/nlp/cold-start.ts'
import { JoinedProblem } from '../../src-solver/nlp/joined-problem.ts'
import { restoreFeasibility } from '../../src-solver/nlp/restoration.ts'
import { DETERMINISTIC } from '../../src-solver/opf/formulations.ts'
import { Region } from '../../src-solver/regions/region.ts'
import { GridSplit } from '../../src-solver/regions/split-grid.ts'
import { looseTiesOf, shareTies } from '../../src-solver/regions/tie-shares.ts'
import { CENTRAL, changed, inProcessHost, operatorsHost, publishedCase, sample, solved } from '../support/engine.ts'
import { assertClose, assertRelative, seededRandom } from '../support/numbers.ts'
import { needsShared } from '../support/shared.ts'
import { scattered } from './support.ts'

function assertSameSteps(split, central) {
  central.convergence.rounds.forEach((expected, k) => {
    const actual = split.convergence.rounds[k]
    assert.equal(actual.round, expected.round)
    for (const key of ['cost', 'primalResidual', 'dualResidual'])
      assertClose(actual[key], expected[key], 1e-6 + 1e-4 * Math.abs(expected[key]), `${key} in round ${k}`)
  })
}

function assertSamePrices(split, central) {
  split.buses.forEach(({ lmp }, k) => assertRelative(lmp, central.buses[k].lmp, 1e-5))
  const pricesOf = ({ bindingLimits }) =>
    new Map(bindingLimits.map(({ kind, element, id, shadowPrice }) => [`${element} ${id} ${kind}`, shadowPrice]))
  const [actual, expected] = [split, central].map(pricesOf)
  assert.deepEqual([...actual.keys()].sort(), [...expected.keys()].sort())
  for (const [limit, price] of expected) assertClose(actual.get(limit), price, 1e-3 * (1 + price), limit)
}

test('in any regions newton takes the central steps, to the same prices and shadow prices', async () => {
  // Of these angle limits one binds, and ratings imply some of the others.
  const angled = changed(sample('ieee30'), 'branch', (row, at) =>
    row.set(at === 1 ? [-0.7, 0.7] : [-8, 8], BRANCH.angleMin),
  )
  const held = changed(sample('ieee14'), 'bus', (row, at) => [2, 6].includes(at) && row.set([1.03, 1.03], BUS.vmMax))
  for (const powerCase of [sample('ieee14'), held, angled]) {
    const central = await solved(powerCase, CENTRAL)
    assert.equal(
      central.bindingLimits.some(({ kind }) => kind === 'angle-max'),
      powerCase === angled,
    )
    for (const count of [2, 3, 5, 8]) {
      const settings = { scenarios: 0, ...scattered(powerCase, count) }
      const split = await solved(powerCase, settings)
      assert.equal(split.iterations, central.iterations)
      assertSameSteps(split, central)
      assertSamePrices(split, central)
      assertSamePrices(await solved(powerCase, settings, operatorsHost()), central)
    }
  }
})

test('it restores feasibility by the central steps too', async () => {
  const { grid } = prepareGrid(sample('ieee30'), { dcLines: false })
  async function restored(count) {
    const random = seededRandom(count)
    const split = new GridSplit(
      grid,
      new Int32Array(30).map(() => count * random()),
    )
    const regions = Array.from({ length: count }, (_, region) => new Region(split.region(region)))
    const shareOf = shareTies(
      split.ties(),
      regions.flatMap(({ network }) => looseTiesOf(network)),
    )
    regions.forEach((region, r) => region.pose({ problem: { formulation: DETERMINISTIC }, ties: shareOf(r) }))
    const problem = new JoinedProblem(
      regions.map((region) => new Proxy({}, { get: (_, name) => region.perform.bind(region, name) })),
    )
    await problem.start({ costWeight: 1, barrier: 1, from: 'cold' })
    const outcome = await restoreFeasibility(problem, await followGuides(problem, 1), 1e-6)
    return { outcome, at: await problem.aimAt({ goal: 'cost', barrier: 1 }) }
  }
  const central = await restored(1)
  assert.ok(central.outcome.restored && central.outcome.steps > 2)
  for (const count of [2, 5]) {
    const { outcome, at } = await restored(count)
    assert.deepEqual(outcome, central.outcome)
    for (const key of ['violation', 'squaredViolation', 'primalError', 'dualError', 'multiplierSum', 'rowCount'])
      assertRelative(at[key], central.at[key], 1e-7, key)
  }
})

test('with DC ties, an island on one, phase shifters and parallel ties', needsShared, async () => {
  const files = ['matpower/case_RTS_GMLC.m', 'matpower/t_case9_dcline.m', 'powermodels/case5_db.m']
  for (const file of [...files, 'powermodels/case7_tplgy.m', 'pglib/pglib_opf_case89_pegase.m']) {
    const powerCase = publishedCase(file)
    const central = await solved(powerCase, { ...CENTRAL, dcLines: true })
    for (const count of [2, 3, 5, 8]) {
      const split = await solved(powerCase, { scenarios: 0, dcLines: true, ...scattered(powerCase, count) })
      assert.equal(split.iterations, central.iterations, `${file} in ${count}`)
      assertRelative(split.totalCost, central.totalCost, 1e-9, `${file} in ${count}`)
      assertSamePrices(split, central)
    }
  }
})

test('the regions of the 14-bus system share two buses, of the five at the ends of their ties', async () => {
  const keys = new Set()
  const host = inProcessHost({
    onMessage: (_role, _direction, { answer }) => answer?.keys?.forEach?.((key) => keys.add(key)),
  })
  const buses = Array.from({ length: 14 }, (_, row) => ({ bus: row + 1, region: row < 5 ? 1 : 2 }))
  await solved(sample('ieee14'), { scenarios: 0, method: 'newton', regions: { kind: 'assigned', buses } }, host)
  assert.equal(keys.size, 2)
})

test('regions that are posed during the baseline are posed once, and solve at the penalty that it gives', async () => {
  const settings = { scenarios: 20, evaluate: false }
  const calls = []
  const host = inProcessHost({
    onMessage: ({ region }, _direction, { operation }) => region === 1 && calls.push(operation),
  })
  const split = await solved(sample('ieee30'), { ...settings, method: 'newton' }, host)
  assert.deepEqual(
    calls.filter((operation) => operation === 'pose' || operation === 'reprice'),
    ['pose', 'reprice'],
  )
  const central = await solved(sample('ieee30'), { ...settings, method: 'central' })
  assert.equal(split.penalty, central.penalty)
  assertSameSteps(split, central)
  assertRelative(split.totalCost, central.totalCost, 1e-9)
})
