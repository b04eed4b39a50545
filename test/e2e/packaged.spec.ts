import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { chromium } from '@playwright/test'
import { announced } from '../support/processes.ts'
import { scratchFolder } from '../support/scratch.ts'
import { addStudy, call, runToEnd } from './bridge.ts'
import { expect, root, test } from './support.ts'

function buildUnpackedApp(folder) {
  const electronDist = dirname(createRequire(import.meta.url)('electron'))
  const args = ['--linux', 'dir', `-c.electronDist=${electronDist}`, `-c.directories.output=${folder}`]
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' }
  execFileSync(join(root, 'node_modules/.bin/electron-builder'), args, { cwd: root, env })
  return join(folder, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`, 'tieline')
}

test('the packaged app runs a study: workers, WebAssembly and SQLite load from the package', async () => {
  test.skip(process.platform !== 'linux', 'It builds the Linux app.')
  test.slow()
  const folder = scratchFolder()
  // The fuses shut Node's inspector, by which Playwright drives Electron, so the page is reached through Chromium's.
  // They also make the app ignore ELECTRON_RUN_AS_NODE: if it obeyed, no window would open.
  const env = { ...process.env, TIELINE_USER_DATA: join(folder, 'user-data'), ELECTRON_RUN_AS_NODE: '1' }
  const app = spawn(buildUnpackedApp(folder), ['--remote-debugging-port=0'], { cwd: folder, env })
  const exited = once(app, 'exit')
  try {
    const browser = await chromium.connectOverCDP((await announced(app, /ws:\S+(?=\n)/)).match)
    const [context] = browser.contexts()
    const page = context.pages()[0] ?? (await context.waitForEvent('page'))
    await expect(page.getByRole('button', { name: /IEEE 14-bus/ }).first()).toBeVisible()

    const run = await runToEnd(page, await addStudy(page, 'ieee14', { freshScenarios: 0 }))
    expect(run).toMatchObject({ status: 'optimal', method: 'admm' })
    expect(run.saveError).toBeUndefined()
    const { result } = await call(page, 'getRun', { runId: run.id })
    expect(result.baseline.totalCost).toBeCloseTo(8081.53, 1)
  } finally {
    app.kill()
    await exited
  }
})
