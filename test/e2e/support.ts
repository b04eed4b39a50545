import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { _electron, test as base, chromium, expect } from '@playwright/test'
import type { ElectronApplication, Page } from '@playwright/test'
import { announcedUrl } from '../support/processes.ts'

export { expect }

export const root = join(import.meta.dirname, '../..')
export const samplePath = (name) => join(root, 'resources/samples', name)

/** Drops files from the disk on the middle of the page, as the system would. */
export async function drop(page: Page, ...files: string[]) {
  const [x, y] = await page.evaluate(() => [innerWidth / 2, innerHeight / 2])
  const session = await page.context().newCDPSession(page)
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x, y, data: { items: [], files, dragOperationsMask: 1 } })
  }
  await session.detach()
}

function collectErrors(page: Page, errors: string[]) {
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message))
}

/** The desktop app, with a user-data folder of its own. `app` and `page` are new after each start. */
export class Tieline {
  app: ElectronApplication
  page: Page
  /** Scratch space, removed afterwards. */
  folder = mkdtempSync(join(tmpdir(), 'tieline-e2e-'))
  userData = join(this.folder, 'user-data')
  /** The page's console errors. Any that are left here fail the test. */
  errors: string[] = []
  #running = false

  /** `executablePath` names a packaged app. */
  async start({ files = [], executablePath = undefined } = {}) {
    const env = { ...process.env, TIELINE_USER_DATA: this.userData }
    this.app = await _electron.launch({ executablePath, args: executablePath ? files : [root, ...files], env })
    this.#running = true
    this.app.on('close', () => (this.#running = false))
    this.page = await this.app.firstWindow()
    collectErrors(this.page, this.errors)
    await this.app.evaluate(({ dialog }) => {
      dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false })
    })
    await this.answerSaveDialog(undefined)
    await this.answerOpenDialog(undefined)
    await this.page.waitForFunction(() => document.body?.innerText.trim())
  }

  async stop() {
    if (this.#running) await this.app.close()
  }

  async restart() {
    await this.stop()
    await this.start()
  }

  drop(...files: string[]) {
    return drop(this.page, ...files)
  }

  /** Every later save dialog chooses `path`, or is cancelled if there is none. */
  answerSaveDialog(path) {
    return this.app.evaluate(({ dialog }, filePath) => {
      dialog.showSaveDialog = async () => ({ canceled: !filePath, filePath: filePath ?? '' })
    }, path)
  }

  answerOpenDialog(path) {
    return this.app.evaluate(({ dialog }, filePath) => {
      dialog.showOpenDialog = async () => ({ canceled: !filePath, filePaths: filePath ? [filePath] : [] })
    }, path)
  }

  /** Clicks a native menu item, named by its label or its `MenuCommand`. Playwright's keys do not reach the menu. */
  menu(name: string) {
    return this.app.evaluate(({ Menu }, wanted) => {
      const flatten = (menu) => menu.items.flatMap((item) => (item.submenu ? flatten(item.submenu) : item))
      const item = flatten(Menu.getApplicationMenu()).find(({ id, label }) => id === wanted || label === wanted)
      if (!item) throw new Error(`No menu item is called ${wanted}`)
      item.click()
    }, name)
  }

  resize(width: number, height: number) {
    return this.page.setViewportSize({ width, height })
  }

  /** The utility processes that run a study's workers. */
  workers() {
    return this.app.evaluate(({ app }) =>
      app
        .getAppMetrics()
        .filter(({ type, name }) => type === 'Utility' && name?.startsWith('Tieline '))
        .map(({ pid, name }) => ({ pid, name })),
    )
  }
}

/** CHROMIUM_PATH, else the system's Chromium, else Playwright's own. */
function chromiumPath() {
  return process.env.CHROMIUM_PATH ?? ['/usr/bin/chromium', '/usr/bin/chromium-browser'].find(existsSync)
}

export const test = base.extend<{ tieline: Tieline; browserPage: Page }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async tieline({}, provide) {
    const tieline = new Tieline()
    try {
      await tieline.start()
      await provide(tieline)
    } finally {
      await tieline.stop()
      rmSync(tieline.folder, { recursive: true, force: true })
    }
    expect(tieline.errors).toEqual([])
  },

  // oxlint-disable-next-line no-empty-pattern
  async browserPage({}, provide) {
    const folder = mkdtempSync(join(tmpdir(), 'tieline-e2e-'))
    const env = { ...process.env, TIELINE_USER_DATA: folder, BROWSER: 'none' }
    const server = spawn(process.execPath, [join(root, 'bin/tieline.js'), 'open', '--browser'], { env })
    const exited = once(server, 'exit')
    const errors = []
    let browser
    try {
      const { url } = await announcedUrl(server)
      browser = await chromium.launch({ executablePath: chromiumPath() })
      const page = await browser.newPage()
      collectErrors(page, errors)
      await page.goto(url)
      await provide(page)
    } finally {
      await browser?.close()
      server.kill()
      await exited
      rmSync(folder, { recursive: true, force: true })
    }
    expect(errors).toEqual([])
  },
})
