import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs'
import { open, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { cannot, explainFileFault, guardFile } from './file-error.ts'

/**
 * Replaces `path` at one stroke: a failure or a kill leaves the old file whole. Rejects with a `FileError`.
 * (write-file-atomic takes a short write for a whole one, so on a full disk it would install half a file.)
 */
export async function writeFileSafely(path: string, content: Uint8Array | string): Promise<void> {
  try {
    const { target, mode } = replaceable(path)
    const draft = draftBeside(target)
    const file = await open(draft, 'wx', mode)
    try {
      await file
        .writeFile(content)
        .then(() => file.sync())
        .finally(() => file.close())
      await rename(draft, target)
      syncFolderOf(target)
    } finally {
      await rm(draft, { force: true })
    }
  } catch (error) {
    throw explainFileFault(error, 'save', path)
  }
}

/** A free name on the same disk, from which a rename is atomic. */
export function draftBeside(path: string): string {
  return join(dirname(path), `.tieline-${crypto.randomUUID().slice(-12)}.tmp`)
}

/** The file behind any link, and its permissions. A rename alone would replace a read-only file or a device too. */
export function replaceable(path: string): { target: string; mode?: number } {
  if (!existsSync(path)) return { target: path }
  const stats = statSync(path)
  if (!stats.isFile()) throw cannot('save', path, stats.isDirectory() ? 'it is a folder' : 'it is not a regular file')
  // On Windows `access` ignores access control lists. Elsewhere, closing a file would drop SQLite's locks on it.
  if (process.platform === 'win32') closeSync(openSync(path, 'r+'))
  else accessSync(path, constants.W_OK)
  return { target: realpathSync(path), mode: stats.mode }
}

/** Throws the `FileError` that saving to `path` would, as far as can be told before there is anything to save. */
export function checkWritable(path: string): void {
  guardFile('save', path, () => {
    const { target } = replaceable(path)
    if (process.platform !== 'win32') return accessSync(dirname(target), constants.W_OK)
    const draft = draftBeside(target)
    closeSync(openSync(draft, 'wx'))
    rmSync(draft)
  })
}

/** Makes a rename outlast a power failure. */
export function syncFolderOf(path: string): void {
  let folder: number | undefined
  try {
    folder = openSync(dirname(path), 'r')
    fsyncSync(folder)
  } catch {
    // Windows and some network drives cannot sync a folder. The file is in place all the same.
  } finally {
    if (folder !== undefined) closeSync(folder)
  }
}
