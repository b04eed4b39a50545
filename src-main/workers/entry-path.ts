import { dirname, extname, join } from 'node:path'

/** A worker's program. It lies beside the module that asks: as TypeScript in the source, as JavaScript in the build. */
export function entryPath(asker: string, name: `${string}-entry`): string {
  return join(dirname(asker), name + extname(asker))
}
