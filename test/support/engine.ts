import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { readCase } from '../../src-solver/formats/read-case.ts'
import { rowOf } from '../../src-solver/network/case.ts'
import { runStudy } from '../../src-solver/studies/run-study.ts'
import { settingsSchema } from '../../src-solver/studies/kinds.ts'
import { serve } from '../../src-solver/worker.ts'
import { assertRelative } from './numbers.ts'
import { referenceRows, sharedPath } from './shared.ts'

export const loadCase = (path) => readCase(readFileSync(path), path).powerCase
export const sample = (name) => loadCase(join(import.meta.dirname, '../../resources/samples', `${name}.m`))
export const publishedCase = (file) => loadCase(sharedPath('cases', file))

/** The PGLib cases of up to `largest` buses; all of them under `npm run test:cases`, up to `largestOfAll`. */
export function pglibRows(largest, largestOfAll = Infinity) {
  const limit = process.env.npm_lifecycle_event === 'test:cases' ? largestOfAll : largest
  return referenceRows('pglib.csv')
    .filter(({ buses }) => buses <= limit)
    .map((row) => ({ ...row, file: `pglib/${row.file}` }))
}

/** A copy of the case, with `change` called on each row of one table. */
export function changed(powerCase, table, change) {
  const copy = structuredClone(powerCase)
  for (let row = 0; row < copy[table].rows; row++) change(rowOf(copy[table], row), row + 1)
  return copy
}

/** Workers in this thread. `onMessage(role, direction, message, worker)` sees all traffic, and may crash the worker. */
export function inProcessHost({ onMessage = undefined, ...options } = {}) {
  const spawn = (role) => {
    const listeners = {}
    let running = true
    const pass = (direction) => (message) => {
      if (running) onMessage?.(role, direction, message, worker)
      if (running) listeners[direction](message)
    }
    const worker = {
      send: (message) => queueMicrotask(() => pass('in')(message)),
      onMessage: (listener) => (listeners.out = listener),
      onCrash: (listener) => (listeners.crash = listener),
      stop: () => (running = false),
      crash() {
        running = false
        listeners.crash('killed')
      },
    }
    serve({ send: pass('out'), onMessage: (listener) => (listeners.in = listener) })
    return worker
  }
  return { spawn, parallelism: 1, ...options }
}

/** Regions that answer as operators' do. */
export const operatorsHost = (onMessage = undefined) =>
  inProcessHost({
    onMessage(role, direction, message) {
      if (message.operation === 'pose') Object.assign(message.request, { discreet: true, ties: undefined })
      onMessage?.(role, message)
    },
  })

export const study = (powerCase, settings = {}, host = inProcessHost()) =>
  runStudy(powerCase, settingsSchema.parse(settings), host)

/** With its findings beside its other fields. */
export async function solved(powerCase, settings = {}, host = undefined) {
  const result = await study(powerCase, settings, host)
  assert.equal(result.status, 'optimal', result.message)
  return { ...result.findings, ...result }
}

export const CENTRAL = { scenarios: 0, method: 'central' }
export const inRegions = (method, count) => ({ scenarios: 0, method, regions: { kind: 'count', count } })

/** What newton promises: the central cost, in about as many iterations. */
export function assertFollows({ totalCost, iterations }, central) {
  assertRelative(totalCost, central.totalCost, 1e-6)
  assert.ok(iterations <= 1.2 * central.iterations, `${iterations} against ${central.iterations}`)
}

let python

/** Has the reference checker recompute balances, limits and cost. */
export function assertPhysics(file, { buses, generators, generationCost, scenarioCount }, tolerance = 1e-5) {
  const input = JSON.stringify({ buses, generators, generationCost, scenarioCount })
  const check = [sharedPath('tools/check-result'), sharedPath('cases', file), `${tolerance}`]
  // A version manager's wrapper can take longer to start than the check does to run.
  python ??= spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout.trim()
  const { status, stdout, stderr } = spawnSync(python, check, { input, encoding: 'utf8' })
  assert.equal(status, 0, stdout + stderr)
}

/** The largest power, in MW or Mvar, that a result's tables leave unbalanced at a bus of a case with no shunt conductance. */
export function worstImbalance({ buses, generators, branches, dcLines }, powerCase) {
  const net = new Map(buses.map((bus) => [bus.id, [-bus.supplyMw, -bus.loadMvar]]))
  const add = (id, p, q) => net.set(id, [net.get(id)[0] + p, net.get(id)[1] + q])
  buses.forEach((bus, row) => add(bus.id, 0, rowOf(powerCase.bus, row)[5] * bus.vm ** 2))
  for (const unit of generators) add(unit.bus, unit.pMw, unit.qMvar)
  for (const line of branches) {
    add(line.from, -line.pFromMw, -line.qFromMvar)
    add(line.to, -line.pToMw, -line.qToMvar)
  }
  for (const line of dcLines) {
    add(line.from, -line.pFromMw, line.qFromMvar)
    add(line.to, line.pToMw, line.qToMvar)
  }
  return Math.max(...[...net.values()].flat().map(Math.abs))
}
