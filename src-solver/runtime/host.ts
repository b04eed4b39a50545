import type { WorkerHandle } from '../regions/messages.ts'
import type { Progress } from './progress.ts'

/**
 * A region's worker sees that region alone. A study worker sees the whole network. Regions are asked for with their `share`
 * of the buses, the largest first, so that a host can spread them over its cores.
 */
export type WorkerRole = { kind: 'region'; region: number; share?: number } | { kind: 'study' }

/** What a run needs of the machine. */
export interface RunHost {
  spawn(role: WorkerRole): WorkerHandle
  /** How many study workers are worth running at once. */
  parallelism: number
  signal?: AbortSignal
  onProgress?(progress: Progress): void
}
