import { app, BrowserWindow, nativeTheme, protocol, screen, session } from 'electron'
import { packagePath } from '../service/installation.ts'
import { assetReader } from '../web/assets.ts'

const SCHEME = 'tieline'
export const PAGE_URL = `${SCHEME}://app/`

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }])
}

/** The window can load the built interface and nothing else. */
export function confineSession(): void {
  const readAsset = assetReader()
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = await readAsset(new URL(url).pathname)
    return asset ? new Response(asset.bytes, { headers: asset.headers }) : new Response(null, { status: 404 })
  })

  const { defaultSession } = session
  const isLocal = (url: string): boolean => [PAGE_URL, 'blob:', 'data:'].some((start) => url.startsWith(start))
  defaultSession.webRequest.onBeforeRequest(({ url }, decide) => decide({ cancel: !isLocal(url) }))
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write'
  defaultSession.setPermissionRequestHandler((_, permission, decide) => decide(isAllowed(permission)))
  defaultSession.setPermissionCheckHandler((_, permission) => isAllowed(permission))
  // Chromium downloads a dictionary for each listed language, even with the checker off.
  defaultSession.setSpellCheckerEnabled(false)
  defaultSession.setSpellCheckerLanguages([])

  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  })
}

export function createWindow(): BrowserWindow {
  const { width, height } = screen.getPrimaryDisplay().workAreaSize
  const window = new BrowserWindow({
    width: Math.min(1440, width),
    height: Math.min(920, height),
    minWidth: 960,
    minHeight: 600,
    title: app.name,
    icon: packagePath('resources', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff',
    webPreferences: {
      preload: packagePath('out', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  })
  // The title names the study file.
  window.on('page-title-updated', (event) => event.preventDefault())
  // Studies and runs live in the main process, so a page that crashed loses nothing by loading again.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (['crashed', 'oom', 'killed'].includes(reason) && !window.isDestroyed()) window.reload()
  })
  return window
}
