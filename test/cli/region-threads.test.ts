import assert from 'node:assert/strict'
import { test } from 'node:test'
import { regionThreads, serveSeats } from '../../src-main/workers/region-threads.ts'
import { serve } from '../../src-solver/worker.ts'
import { inProcessHost, inRegions, sample, solved, study } from '../support/engine.ts'

/** A stand-in for a thread that serves seats. `onCalls(thread)` may crash it. */
function fakeThread(onCalls = undefined) {
  const listeners = {}
  const thread = {
    running: true,
    send(calls) {
      if (thread.running) onCalls?.(thread)
      if (thread.running) listeners.in(structuredClone(calls))
    },
    onMessage: (listener) => (listeners.out = listener),
    onCrash: (listener) => (listeners.crash = listener),
    stop: () => (thread.running = false),
    crash() {
      thread.stop()
      listeners.crash('killed')
    },
  }
  const send = (answer) => thread.running && listeners.out(structuredClone(answer))
  serveSeats({ send, onMessage: (listener) => (listeners.in = listener) }, serve)
  return thread
}

function sharingHost(cores, onCalls = undefined) {
  const threads = []
  const regionWorker = regionThreads(() => threads[threads.push(fakeThread(onCalls)) - 1], cores)
  const host = inProcessHost()
  return { ...host, threads, spawn: (role) => (role.kind === 'region' ? regionWorker(role.share) : host.spawn(role)) }
}

const scheduleOf = ({ totalCost, iterations, bytesExchanged, buses }) => ({
  totalCost,
  iterations,
  bytesExchanged,
  buses,
})

test('regions share threads only where the cores are too few, and the threads come out even', async () => {
  const uneven = [1, 1, 2, 3, 4, 4, 4, 4, 4, 5].flatMap((region, k) =>
    [1, 2, 3].map((bus) => ({ bus: 3 * k + bus, region })),
  )
  for (const [cores, regions, threadCount] of [
    [8, { kind: 'count', count: 4 }, 4],
    [2, { kind: 'count', count: 3 }, 3],
    [2, { kind: 'count', count: 6 }, 2],
    [1, { kind: 'count', count: 6 }, 1],
    [2, { kind: 'assigned', buses: uneven }, 2],
  ]) {
    const host = sharingHost(cores)
    await solved(sample('ieee30'), { scenarios: 0, method: 'newton', regions }, host)
    assert.deepEqual(
      host.threads.map(({ running }) => running),
      Array(threadCount).fill(false),
    )
  }
})

for (const method of ['admm', 'newton']) {
  const settings = inRegions(method, 4)

  test(`${method}: regions that share threads give the very same numbers, after a thread's crash too`, async () => {
    const expected = scheduleOf(await solved(sample('ieee30'), settings))
    assert.deepEqual(scheduleOf(await solved(sample('ieee30'), settings, sharingHost(2))), expected)
    let seen = 0
    const host = sharingHost(2, (thread) => ++seen === 20 && thread.crash())
    assert.deepEqual(scheduleOf(await solved(sample('ieee30'), settings, host)), expected)
    assert.deepEqual(
      host.threads.map(({ running }) => running),
      [false, false, false],
    )
  })
}

test('a thread that keeps crashing ends the run, and none is left running', async () => {
  let seen = 0
  const host = sharingHost(2, (thread) => ++seen > 10 && thread.crash())
  const { status, message } = await study(sample('ieee30'), inRegions('newton', 4), host)
  assert.equal(status, 'not-converged')
  assert.match(message, /^Region \d crashed 3 times/)
  assert.ok(host.threads.every(({ running }) => !running))
})
