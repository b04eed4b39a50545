import assert from 'node:assert/strict'
import { beforeEach, test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { setApi } from '../../src-renderer/state/api.ts'
import { addEdit, undo } from '../../src-renderer/state/changes.ts'
import { isStale } from '../../src-renderer/state/hooks.ts'
import { showScenario } from '../../src-renderer/state/scenarios.ts'
import { showOutage, showState, useShown } from '../../src-renderer/state/shown.ts'
import { useApp } from '../../src-renderer/state/store.ts'
import { applyEdits } from '../../src-solver/network/edits.ts'
import { runWhatIf, SCHEDULE_RULES } from '../../src-solver/powerflow/what-if.ts'
import { worstScenarios } from '../../src-solver/powerflow/worst-scenarios.ts'
import { settingsSchema } from '../../src-solver/studies/kinds.ts'
import { CENTRAL, sample, study } from '../support/engine.ts'
import { assertClose } from '../support/numbers.ts'

const powerCase = sample('ieee14')
const open = (row) => ({ kind: 'branch-status', row, inService: false })
const FEW = { method: 'central', scenarios: 12, keep: 3, clusters: 2, evaluate: false }
let asked

function openStudy(result = undefined, settings = {}) {
  const inputs = { edits: [], settings: settingsSchema.parse(settings) }
  const runs = result ? [{ id: 7, status: result.status, ...inputs }] : []
  const requests = {
    updateStudy: () => ({}),
    previewRegions: () => [],
    powerFlow: ({ edits, whatIf }) => (asked.push(edits.length), runWhatIf(applyEdits(powerCase, edits), whatIf)),
    worstScenarios: () => worstScenarios(powerCase, { ...SCHEDULE_RULES, schedule: result }, result.scenarios.all),
  }
  setApi({ call: async (name, args) => requests[name](args) })
  const opened = { id: 1, powerCase, positions: [], runs, ...inputs }
  useApp.setState({ study: opened, shownRunId: result ? 7 : null, results: new Map([[7, result]]) })
}

async function shown() {
  await setImmediate()
  return useShown.getState().state
}

beforeEach(() => {
  asked = []
  useApp.setState(useApp.getInitialState())
})

test("a case shows its file's power flow, and of quick changes only the last is solved", async () => {
  openStudy()
  assert.equal((await shown()).title, "The file's dispatch")
  for (const row of [3, 7, 20]) addEdit(open(row))
  assert.ok(useShown.getState().state.pending)
  const { point, changes, pending } = await shown()
  assert.deepEqual([asked, point.branches.length, changes, pending], [[0, 1, 3], 17, 3, false])
})

test('a flow that diverges leaves no figure of the one before', async () => {
  openStudy()
  await shown()
  addEdit({ kind: 'scale-load', factor: 50 })
  const { point, violations, failure } = await shown()
  assert.deepEqual([point, violations], [undefined, undefined])
  assert.match(failure, /did not converge/)
})

test("a change is solved at the run's schedule, and Undo brings back the run's own figures", async () => {
  const result = await study(powerCase, CENTRAL)
  openStudy(result, CENTRAL)
  addEdit({ kind: 'rating', row: 1, ratingMva: 50 })
  const { point, violations } = await shown()
  point.branches.forEach(({ pFromMw }, k) => assertClose(pFromMw, result.branches[k].pFromMw, 1e-3))
  assert.deepEqual(
    violations.map(({ kind, id }) => [kind, id]),
    [['rating', 1]],
  )
  addEdit({ kind: 'set-point', row: 2, voltagePu: 1.02 })
  assertClose((await shown()).point.buses[1].vm, 1.02, 1e-9)
  undo()
  undo()
  assert.equal((await shown()).point, result)
})

test("a what-if keeps the scheduled supply, so that only the change moves the schedule's flows", async () => {
  const result = await study(powerCase, FEW)
  openStudy(result, FEW)
  addEdit({ kind: 'rating', row: 1, ratingMva: 900 })
  const { point, supply, violations } = await shown()
  assert.deepEqual([supply, violations], ['scheduled', []])
  point.branches.forEach(({ pFromMw }, k) => assertClose(pFromMw, result.branches[k].pFromMw, 1e-3))
  addEdit({ kind: 'load', bus: 3, loadMw: 94.2 / 2, loadMvar: 19 })
  const { loadMw, supplyMw } = (await shown()).point.buses[2]
  assertClose(loadMw, 94.2 / 2, 1e-9)
  assertClose(supplyMw, result.buses[2].supplyMw / 2, 1e-9)
  for (const row of [17, 20]) addEdit(open(row))
  assertClose((await shown()).flow.unservedMw, 14.9, 1e-9)
})

test('a scenario has its own loads, and a what-if adds to them', async () => {
  const result = await study(powerCase, FEW)
  const { busIds, valuesMw } = result.scenarios.all
  const loadAtBus3 = async () => (await shown()).point.buses[2].loadMw
  openStudy(result, FEW)
  assert.equal((await shown()).supply, 'scheduled')
  await showScenario(4)
  const sampled = valuesMw[4 * busIds.length + busIds.indexOf(3)]
  assertClose(await loadAtBus3(), sampled, 1e-9)
  addEdit({ kind: 'load', bus: 3, loadMw: 94.2 + 10, loadMvar: 19 })
  assertClose(await loadAtBus3(), sampled + 10, 1e-9)
  assert.equal((await shown()).title, 'Scenario 5 of Run 1')
})

test('a scenario that the two-stage model redispatched is shown as the run solved it', async () => {
  const settings = { ...FEW, model: 'recourse' }
  const result = await study(powerCase, settings)
  openStudy(result, settings)
  const [, state] = result.states
  await showScenario(result.scenarios.reduction.keptIndices[state.scenario])
  assert.equal((await shown()).point, state)
})

test("a run without a schedule gives way to the file's dispatch, unless it tells what must give", async () => {
  const result = await study(powerCase, CENTRAL)
  openStudy({ ...result, status: 'cancelled' })
  assert.equal((await shown()).kind, 'file')
  openStudy({ ...result, status: 'infeasible', relaxations: [{ kind: 'rating', element: 'branch', id: 1 }] })
  const { point, relaxations } = await shown()
  assert.deepEqual([point, relaxations.length], [undefined, 1])
})

test('an outage has the flows of the same edit, and marks what is lost', async () => {
  openStudy()
  showOutage({
    outage: { label: 'Branch 3', branchRows: [3], generatorRows: [] },
    rules: { qLimits: true, slack: 'reference' },
  })
  const { point, lost } = await shown()
  assert.deepEqual(lost, [{ element: 'branch', id: 3 }])
  showState({ kind: 'file' })
  addEdit(open(3))
  ;(await shown()).point.branches.forEach(({ pFromMw }, k) => assertClose(pFromMw, point.branches[k].pFromMw, 1e-3))
})

test('another list of outages makes only a secure schedule stale', () => {
  for (const secure of [false, true]) {
    const run = { edits: [], settings: settingsSchema.parse({ scenarios: 0, secure }) }
    assert.equal(isStale(run, { ...run, settings: { ...run.settings, outages: 'generators' } }), secure)
  }
})
