import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { nodeWorkerHost } from '../../src-main/workers/node-worker-host.ts'
import { ownThreadWorker } from '../../src-main/workers/own-thread-worker.ts'
import { KktSystem } from '../../src-solver/nlp/kkt.ts'
import { CENTRAL, changed, inRegions, sample, study } from '../support/engine.ts'

const grid = sample('ieee30')
const overloaded = changed(grid, 'bus', (row) => (row[2] *= 2))
const untimed = (result) => JSON.stringify(result, (key, value) => (/seconds/i.test(key) ? undefined : value))

test("a study's worker gives the same result in its caller's thread as in its own, and changes no input", async () => {
  for (const [powerCase, settings] of [
    [grid, CENTRAL],
    [grid, inRegions('newton', 2)],
    [overloaded, CENTRAL],
  ]) {
    const before = structuredClone(powerCase)
    const here = await study(powerCase, settings, nodeWorkerHost({}, ownThreadWorker))
    assert.deepEqual(structuredClone(powerCase), before)
    assert.equal(untimed(here), untimed(await study(powerCase, settings, nodeWorkerHost())))
  }
})

for (const [when, powerCase, isMoment] of [
  ['a solve', grid, ({ round }) => round?.round === 3],
  ['a diagnosis', overloaded, ({ stage }) => stage === 'diagnosis'],
]) {
  test(`cancelling ${when} takes effect at the next factorisation`, async (t) => {
    const factor = t.mock.method(KktSystem.prototype, 'factor')
    const controller = new AbortController()
    let before
    const cancel = () => {
      before = factor.mock.callCount()
      controller.abort()
    }
    // As a signal does, it waits for the event loop.
    const onProgress = (progress) => isMoment(progress) && setImmediate(cancel)
    const host = nodeWorkerHost({ signal: controller.signal, onProgress }, ownThreadWorker)
    assert.equal((await study(powerCase, CENTRAL, host)).status, 'cancelled')
    await setTimeout(20)
    assert.ok(before > 0)
    assert.equal(factor.mock.callCount(), before)
  })
}
