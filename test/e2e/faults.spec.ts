import { isAlive } from '../support/processes.ts'
import { addStudy, call, runToEnd } from './bridge.ts'
import { expect, test } from './support.ts'

/** Kills each of region 2's next `times` processes when its `nth` message arrives: surely in mid-run. */
function killRegionTwo(tieline, plan: { times: number; nth: number }) {
  return tieline.app.evaluate(({ utilityProcess }, { times, nth }) => {
    const { fork } = utilityProcess
    globalThis.kills = 0
    utilityProcess.fork = (program, args, options) => {
      const child = fork(program, args, options)
      let messages = 0
      child.on('message', () => {
        if (options.serviceName !== 'Tieline region 2' || globalThis.kills >= times || ++messages !== nth) return
        globalThis.kills++
        process.kill(child.pid, 'SIGKILL')
      })
      return child
    }
  }, plan)
}

for (const method of ['admm', 'newton']) {
  test(`${method}: a region's process is killed in mid-run, and the run ends at the same optimum`, async ({
    tieline,
  }) => {
    const studyId = await addStudy(tieline.page, 'ieee14', { method, scenarios: 0 })
    await killRegionTwo(tieline, { times: 1, nth: 10 })
    const run = await runToEnd(tieline.page, studyId)
    expect(await tieline.app.evaluate(() => globalThis.kills)).toBe(1)
    expect(run).toMatchObject({ status: 'optimal', method })
    expect(Math.abs(run.totalCost / 8081.53 - 1)).toBeLessThan(1e-4)
    await expect.poll(() => tieline.workers()).toEqual([])
  })
}

test('a region that crashes again and again ends the run with its name', async ({ tieline }) => {
  const studyId = await addStudy(tieline.page, 'ieee14', { method: 'admm', scenarios: 0 })
  await killRegionTwo(tieline, { times: 100, nth: 3 })
  const run = await runToEnd(tieline.page, studyId)
  expect(run.totalCost).toBeNull()
  expect(run.message).toMatch(/region 2/i)
  await expect.poll(() => tieline.workers()).toEqual([])
})

test('killed in mid-run, the app leaves no process, and reopens with the run marked interrupted', async ({
  tieline,
}) => {
  const studyId = await addStudy(tieline.page, 'ieee30', { method: 'central', scenarios: 0 })
  const finished = await runToEnd(tieline.page, studyId)
  await call(tieline.page, 'updateStudy', { studyId, change: { settings: { method: 'admm', paper: true } } })
  await call(tieline.page, 'startRun', { studyId })
  await expect.poll(async () => (await tieline.workers()).map(({ name }) => name)).toContain('Tieline region 2')

  const [main, ...others] = await tieline.app.evaluate(({ app }) => [
    process.pid,
    ...app.getAppMetrics().map(({ pid }) => pid),
  ])
  const closed = tieline.app.waitForEvent('close')
  process.kill(main, 'SIGKILL')
  await closed
  await expect.poll(() => others.filter(isAlive)).toEqual([])

  await tieline.start()
  const { runs } = await call(tieline.page, 'getStudy', { studyId })
  expect(runs).toEqual([expect.objectContaining({ status: 'interrupted', totalCost: null }), finished])
  await expect(tieline.page.getByRole('option', { name: /Run 2.*Interrupted/ })).toBeAttached()
})
