import assert from 'node:assert/strict'
import { test } from 'node:test'
import { asMatpower } from '../../src-solver/formats/as-matpower.ts'
import { solvedCase } from '../../src-solver/formats/solved-case.ts'
import { buildNetwork } from '../../src-solver/network/build-network.ts'
import { busCountOf, rowOf } from '../../src-solver/network/case.ts'
import { readRegionPart } from '../../src-solver/runtime/operators/read-part.ts'
import { writeParts } from '../../src-solver/runtime/operators/write-parts.ts'
import { reportOf } from '../../src-solver/studies/report.ts'
import { CENTRAL, solved, study } from '../support/engine.ts'
import { assertRelative } from '../support/numbers.ts'
import { largestMismatch } from './mismatch.ts'
import { COSTS, fileOf, raw, readRaw } from './support.ts'

const text = raw({ dc: ["'LINK',1,10,30,250\n10,2\n50,2"], motor: ["30,'M',1,1,2,1,1,1,1,1,12,230,1,10"] })
const valley = readRaw(text, { costs: fileOf('costs.csv', COSTS) }).powerCase
const regions = { kind: 'area' }
const imbalanceOf = (powerCase, result) => largestMismatch(asMatpower(solvedCase(powerCase, result)).powerCase)

test('an optimum balances voltage-dependent load, end shunts and DC lines, centrally and by regions', async () => {
  const central = await solved(valley, CENTRAL)
  assert.ok(Math.abs(central.buses[1].vm - 1) > 0.02)
  assert.ok(imbalanceOf(valley, central) < 1e-4)
  for (const method of ['newton', 'admm']) {
    const result = await solved(valley, { scenarios: 0, method, regions })
    assert.equal(result.regionCount, 2)
    assertRelative(result.totalCost, central.totalCost, 1e-4)
  }
})

test("the regions' buses add up to the case's, without star points", async () => {
  const result = await solved(valley, { scenarios: 0, method: 'newton', regions })
  const { rows } = reportOf(result, valley).tables.find(({ title }) => title === 'Regions')
  const counts = rows.map(([, busCount]) => busCount)
  assert.deepEqual([valley.starBuses.length, counts[0] + counts[1]], [1, busCountOf(valley)])
  assert.deepEqual(
    result.convergence.regions.map(({ busCount }) => busCount),
    counts,
  )
})

test('the scheduled supply of a stochastic optimum balances too', async () => {
  assert.ok(imbalanceOf(valley, await solved(valley, { scenarios: 10, method: 'central', evaluate: false })) < 1e-4)
})

test('least losses loses less than the cheapest dispatch, and a case without costs is refused', async () => {
  const generationOf = ({ generators }) => generators.reduce((sum, { pMw }) => sum + pMw, 0)
  const lossesOf = ({ branches }) => branches.reduce((sum, { pFromMw, pToMw }) => sum + pFromMw + pToMw, 0)
  const least = await solved(readRaw(text, { costs: 'least-losses' }).powerCase, CENTRAL)
  assertRelative(least.totalCost, generationOf(least), 1e-9)
  assert.ok(lossesOf(least) < lossesOf(await solved(valley, CENTRAL)) - 0.1)
  // 165 MW of load and a motor of 10 MW, with no saving from a low voltage.
  assert.ok(generationOf(least) > 175 + lossesOf(least))
  await assert.rejects(study(readRaw(text).powerCase, CENTRAL), /no generator costs.*least losses/)
})

test("an operator's file holds its own load's parts and its ids, and none of its neighbour's", () => {
  const { files, split } = writeParts(valley, { regions, dcLines: false })
  split.regions.forEach(({ grid }, k) => {
    const part = readRegionPart(Buffer.from(files[k + 1].text), files[k + 1].name)
    assert.deepEqual(buildNetwork(part.grid), buildNetwork(grid))
    for (let row = grid.ownBusCount; row < grid.powerCase.bus.rows; row++)
      assert.ok(!rowOf(grid.powerCase.busDetail, row).some(Boolean))
    for (const row of grid.genRows) assert.equal(part.ownCase.machineIds[row - 1], valley.machineIds[row - 1])
    for (const row of grid.branchRows) assert.equal(part.ownCase.circuitIds[row - 1], valley.circuitIds[row - 1])
  })
})
