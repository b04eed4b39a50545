import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { readWorkbook, rowNamed } from '../export/read-back.ts'
import { announced } from '../support/processes.ts'
import { needsShared, referenceRows, sharedPath } from '../support/shared.ts'
import { folder, read, ringCase, start, tieline, tielineJson, write } from './run-cli.ts'

function near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`)
}

test('samples lists names that inspect takes in place of a file', async () => {
  assert.match((await tieline('samples')).stdout, /^ieee14 /m)
  const { status, json } = await tielineJson('inspect ieee14')
  assert.deepEqual([status, json.buses, json.generators, json.branches, json.warnings], [0, 14, 5, 20, []])
  near(json.loadMw, 259, 1e-9)
  near(json.loadMvar, 73.5, 1e-9)
})

test("powerflow gives the 14-bus system's published losses, and status 1 where no flow exists", async () => {
  const { status, json } = await tielineJson('powerflow ieee14')
  assert.deepEqual([status, json.status, json.buses.length], [0, 'converged', 14])
  near(json.lossesMw, 13.393, 1e-3)
  write('heavy.m', ringCase({ loadMw: 5000 }))
  const heavy = await tielineJson('powerflow heavy.m')
  assert.deepEqual(
    [heavy.status, heavy.json.status, heavy.json.lossesMw, heavy.json.buses],
    [1, 'not-converged', null, []],
  )
})

test("solve with no options prints the paper's table, and its progress on standard error", async () => {
  const { status, stdout, stderr } = await tieline('solve ieee14')
  assert.equal(status, 0)
  assert.match(stdout, /^Figure +Baseline +regions +uncertainty +schedule$/m)
  assert.match(stdout, /^Total cost \(\$\/h\) +8,081\.5\d +8,08[012]\.\d\d +[\d,.]+ +[\d,.]+$/m)
  assert.match(stdout, /^ +5 +bus 8( +[\d.-]+){7}$/m)
  assert.match(stdout, /cheaper by total cost .* by system cost/)
  assert.match(stderr, /baseline/i)
  assert.doesNotMatch(stdout + stderr, /NaN|undefined|null/)
})

test('the JSON of a stochastic ADMM run matches the reference and passes the physics check', needsShared, async () => {
  const [reference] = referenceRows('stochastic.csv')
  const casePath = sharedPath('cases', reference.case)
  write(
    'regions.csv',
    ['bus,region', ...Array.from({ length: 14 }, (_, bus) => `${bus + 1},${bus < 5 ? 1 : 2}`)].join('\n'),
  )
  const flags = `--keep all --penalty ${reference.penalty} --method admm --regions regions.csv --fresh 0 --quiet`
  const scenarios = sharedPath('reference/scenarios', reference.scenarios)
  const { status, stdout, json } = await tielineJson(['solve', casePath, '--scenarios', scenarios, ...flags.split(' ')])
  assert.deepEqual(
    [status, json.status, json.method, json.scenarioCount, json.penalty, json.regionCount, json.tieLineCount],
    [0, 'optimal', 'admm', 100, reference.penalty, 2, 3],
  )
  near(json.totalCost / reference.totalCost, 1, 1e-4)
  near(json.totalCost, json.generationCost + json.penalty * json.expectedShedMw, 1e-3)
  near(json.evaluation.baseline.totalCost / reference.baselineTotalCost, 1, 1e-5)
  near(json.evaluation.baseline.shortfallMw, reference.baselineShortfallMw, 1e-3)
  assert.deepEqual(
    [json.evaluation.baseline.losp, json.evaluation.proposed.losp],
    [reference.baselineLosp, reference.losp],
  )
  assert.ok(json.tieMismatchMw < 0.01 && json.iterations > 0 && json.solveSeconds > 0)
  const check = spawnSync(sharedPath('tools/check-result'), [casePath, '5e-4'], { input: stdout, encoding: 'utf8' })
  assert.equal(check.status, 0, check.stdout + check.stderr)
})

test('a run that did not converge is not shown as a solution, in JSON, in text or in a file', async () => {
  const words = 'solve ieee14 --method admm --scenarios 0 --max-rounds 2'
  const { status, json, stderr } = await tielineJson(words)
  assert.deepEqual(
    [status, json.status, json.totalCost, json.buses, json.generators],
    [1, 'not-converged', null, [], []],
  )
  assert.match(stderr, /^not-converged: /m)
  const text = await tieline(`${words} --out stalled.m --out stalled.xlsx`)
  assert.match(text.stdout, /There is no schedule/)
  assert.doesNotMatch(text.stdout, /\$\/h/)
  assert.deepEqual([text.status, existsSync(join(folder, 'stalled.m'))], [1, false])
  assert.deepEqual(rowNamed((await readWorkbook(read('stalled.xlsx'))).Summary, 'Status'), ['Not converged'])
})

test('an infeasible case gives status 1 and what must give', async () => {
  write('short.m', ringCase({ loadMw: 60 }))
  const { status, stdout, stderr } = await tieline('solve short.m --scenarios 0 --method central')
  assert.equal(status, 1)
  assert.match(stdout, /Limits that must give\n.*\n.*\n.*(lacks|must give by) [\d.]+ MW/)
  assert.match(stderr, /^infeasible: /m)
})

test('Ctrl-C gives status cancelled, in the JSON and in the study file', async () => {
  const { child, done, pressCtrlC } = start('solve ieee30 --paper --json --study cancelled.tieline')
  await once(child.stderr, 'data')
  pressCtrlC()
  const { status, stdout } = await done
  const json = JSON.parse(stdout)
  assert.deepEqual([status, json.status, json.totalCost, json.tieMismatchMw], [1, 'cancelled', null, null])
  assert.equal((await tielineJson('runs cancelled.tieline')).json.runs[0].status, 'cancelled')
})

test("Ctrl-C ends a single solve too, which runs in the command's own thread", async () => {
  write('overloaded.m', ringCase({ buses: 20_000 }))
  const { child, done, pressCtrlC } = start('solve overloaded.m --scenarios 0 --method central --json')
  await announced(child, /Solving/)
  pressCtrlC()
  const { status, stdout } = await done
  assert.deepEqual([status, JSON.parse(stdout).status], [1, 'cancelled'])
})

test('large JSON reaches a slow reader whole, and a reader that leaves early is no error', async () => {
  write('long.m', ringCase({ buses: 3000, loadMw: 0.00001 }))
  const slow = start('powerflow long.m --json')
  await once(slow.child.stdout, 'data')
  slow.child.stdout.pause()
  await setTimeout(300)
  slow.child.stdout.resume()
  assert.equal(JSON.parse((await slow.done).stdout).branches.length, 3000)

  const early = start('solve ieee14 --scenarios 0 --method central --quiet --json --out early.xlsx')
  early.child.stdout.destroy()
  const { status, stderr } = await early.done
  assert.deepEqual([status, stderr], [0, 'Wrote early.xlsx\n'])
})

test('a folder that vanishes during the solve loses neither the printed result nor the other files', async () => {
  mkdirSync(join(folder, 'share'))
  const { child, done } = start(
    'solve ieee14 --fresh 0 --json --study share/a.tieline --out share/a.xlsx --out kept.zip',
  )
  await once(child.stderr, 'data')
  rmSync(join(folder, 'share'), { recursive: true })
  const { status, stdout, stderr } = await done
  assert.deepEqual([status, JSON.parse(stdout).status], [2, 'optimal'])
  assert.match(stderr, /error: .*a\.tieline.*\nerror: .*a\.xlsx.*\nWrote kept\.zip/)
})
