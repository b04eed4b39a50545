import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import manifest from '../../package.json' with { type: 'json' }

export const VERSION: string = manifest.version

/** A path inside the package. This module lies two folders deep both as source and in the build. */
export function packagePath(...parts: string[]): string {
  return join(import.meta.dirname, '..', '..', ...parts)
}

/** Holds the default study file and the list of recent files, for the desktop app and the browser page alike. */
export function userDataFolder(): string {
  const { TIELINE_USER_DATA, APPDATA, XDG_CONFIG_HOME } = process.env
  if (TIELINE_USER_DATA) return resolve(TIELINE_USER_DATA)
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Tieline')
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Tieline')
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Tieline')
}
