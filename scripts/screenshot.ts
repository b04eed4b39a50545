// Redraws the README's picture from the built desktop app.
import { mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { root, Tieline } from '../test/e2e/support.ts'
import { openSample, openView, run } from '../test/e2e/workbench-support.ts'

const folder = join(root, 'docs/images')
const tieline = new Tieline()
try {
  await tieline.start()
  const { page } = tieline
  await tieline.resize(1440, 900)
  await page.emulateMedia({ colorScheme: 'light' })
  await openSample(page, 'IEEE 14-bus')
  await run(page, 1)
  await openSample(page, 'IEEE 30-bus')
  await run(page, 1)
  await openView(page, 'Diagram')
  await page.mouse.move(0, 0)
  mkdirSync(folder, { recursive: true })
  await page.screenshot({ path: join(folder, 'workbench.png') })
} finally {
  await tieline.stop()
  rmSync(tieline.folder, { recursive: true, force: true })
}
