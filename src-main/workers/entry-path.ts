import { extname, join } from 'node:path'

/** A worker's program. It lies beside this module: as TypeScript in the source, as JavaScript in the build. */
export function entryPath(name: 'thread-entry' | 'utility-entry' | 'task-entry'): string {
  return join(import.meta.dirname, name + extname(import.meta.filename))
}
