// The longest stall of the desktop app's main process, against a target of 200 ms. Needs a display.
import { rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pack, unpack } from '../src-main/api/codec.ts'
import { call } from '../test/e2e/bridge.ts'
import { Tieline } from '../test/e2e/support.ts'
import { grid } from '../test/e2e/workbench-support.ts'
import { matpower, pglib, printHeader, printRow, tenCopies } from './support.ts'

const STUDIES = {
  'two-stage': { path: matpower('_ACTIVSg2000'), settings: { model: 'recourse', evaluate: false } },
  large: { path: pglib('10000_goc'), settings: { regions: { kind: 'count', count: 2 }, evaluate: false } },
  largest: { path: tenCopies(), settings: { scenarios: 0, method: 'central' } },
}

/** In the main process: a timer that notes the longest gap between its ticks. */
function watchStalls() {
  let last = performance.now()
  globalThis.stallMs = 0
  setInterval(() => {
    globalThis.stallMs = Math.max(globalThis.stallMs, performance.now() - last)
    last = performance.now()
  }, 2)
}

/** In the page. A large reply stays there, since Playwright would take minutes to bring it over. */
async function request(message) {
  const reply = await globalThis.tielineBridge.request(Uint8Array.from(message))
  return reply.length < 10_000 ? Array.from(reply) : undefined
}

async function measureStudy({ path, settings }) {
  const tieline = new Tieline()
  try {
    await tieline.start()
    const { app, page, folder } = tieline
    await app.evaluate(watchStalls)
    const ask = async (name, args?) => {
      const reply = await page.evaluate(request, Array.from(pack({ name, args })))
      const { failure } = reply ? unpack(Uint8Array.from(reply)) : { failure: undefined }
      if (failure) throw new Error(failure.message)
    }
    const measure = async (step, work) => {
      await app.evaluate(() => (globalThis.stallMs = 0))
      const start = performance.now()
      await work()
      const seconds = (performance.now() - start) / 1000
      const stallMs = await app.evaluate(() => globalThis.stallMs)
      printRow(`${basename(path, '.m')}: ${step}`, seconds.toFixed(1), stallMs.toFixed(0))
    }

    await measure('import', async () => {
      await tieline.drop(path)
      await page.locator('.diagram-stage[aria-busy=false]').waitFor({ timeout: 0 })
    })
    await call(page, 'updateStudy', { studyId: 1, change: { settings: { model: 'schedule', ...settings } } })
    await measure(
      `run the ${settings.model ?? (settings.scenarios === 0 ? 'deterministic' : 'schedule')} model and save`,
      async () => {
        await ask('startRun', { studyId: 1 })
        await page.getByRole('combobox', { name: 'Run shown' }).waitFor({ timeout: 0 })
        // Only a run that found a schedule has this table.
        await grid(page, 'Generator schedule').waitFor({ timeout: 120_000 })
      },
    )
    await measure('load the run', () => ask('getRun', { runId: 1 }))
    const whatIf = { qLimits: false, slack: 'shared', dcLines: false }
    await measure('solve a what-if', () => ask('powerFlow', { studyId: 1, edits: [], whatIf }))
    if (settings.scenarios !== 0) await measure('rank the scenarios', () => ask('worstScenarios', { runId: 1 }))
    await tieline.answerSaveDialog(join(folder, 'run.xlsx'))
    await measure('export the workbook', () => ask('exportRun', { runId: 1, format: 'xlsx' }))
    await measure('save a copy', () => ask('saveCopy', { path: join(folder, 'copy.tieline') }))
  } finally {
    await tieline.stop()
    rmSync(tieline.folder, { recursive: true, force: true })
  }
}

printHeader('Step', 'Seconds', 'Longest stall, ms')
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STUDIES))
  await measureStudy(STUDIES[name])
