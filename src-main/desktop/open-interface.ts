import { execFile, spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { packagePath } from '../service/installation.ts'

const DOWNLOAD_LIMIT_MS = 180_000
/** An Electron that fails sooner than this has not started. */
const START_LIMIT_MS = 15_000
const STOP_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP']

type Outcome = { status: number } | { obstacle: string }

/** Opens the desktop app, or the same interface in the browser. Gives the exit status once that is closed. */
export async function openInterface(options: { browser?: boolean; files?: string[] } = {}): Promise<number> {
  const files = (options.files ?? []).map((file) => resolve(file))
  const outcome = options.browser ? undefined : await tryDesktop(files)
  if (outcome && 'status' in outcome) return outcome.status
  const { runInBrowser } = await import('../web/run-in-browser.ts')
  await runInBrowser(files, outcome?.obstacle)
  return 0
}

async function tryDesktop(files: string[]): Promise<Outcome> {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return { obstacle: 'There is no display' }
  }
  const binary = await findElectron()
  return binary ? runElectron(binary, files) : { obstacle: "Electron's binary could not be downloaded" }
}

/** The `electron` package would download its binary by itself, but with no time limit and a stack trace on failure. */
async function findElectron(): Promise<string | undefined> {
  const load = createRequire(import.meta.url)
  try {
    const folder = dirname(load.resolve('electron/package.json'))
    if (!process.env.ELECTRON_OVERRIDE_DIST_PATH && !existsSync(join(folder, 'dist'))) await download(folder)
    return load('electron')
  } catch {
    return undefined
  }
}

async function download(folder: string): Promise<void> {
  const notice = setTimeout(
    () => console.error('Downloading Electron, once. "tieline open --browser" needs none.'),
    5000,
  )
  try {
    await promisify(execFile)(process.execPath, [join(folder, 'install.js')], { timeout: DOWNLOAD_LIMIT_MS })
  } finally {
    clearTimeout(notice)
  }
}

function runElectron(binary: string, files: string[]): Promise<Outcome> {
  // Editors that are built on Electron leave this set in their terminals.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env
  const child = spawn(binary, [packagePath(), ...files], { env, stdio: ['ignore', 'inherit', 'pipe'] })
  const startedAt = performance.now()
  let log = ''
  let stopping = false
  const stop = (): void => void (stopping = child.kill())
  child.stderr.on('data', (text) => (log = (log + text).slice(-4000)))
  for (const signal of STOP_SIGNALS) process.on(signal, stop)

  return new Promise<Outcome>((settle) => {
    child.on('error', (error) => settle({ obstacle: `Electron did not start (${error.message})` }))
    child.on('close', (status, signal) => {
      if (status === 0 || stopping) return settle({ status: 0 })
      if (signal !== 'SIGKILL' && performance.now() - startedAt < START_LIMIT_MS) {
        return settle({ obstacle: `Electron did not start (${lastComplaint(log) ?? signal ?? `status ${status}`})` })
      }
      process.stderr.write(log)
      settle({ status: status ?? 1 })
    })
  }).finally(() => STOP_SIGNALS.forEach((signal) => process.off(signal, stop)))
}

/** The log's last line, without Chromium's bracketed prefix. */
function lastComplaint(log: string): string | undefined {
  const line = log.split('\n').findLast((text) => text.trim())
  return line?.replace(/^\[.*?\]\s*/, '').trim()
}
