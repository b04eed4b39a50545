import type { Progress } from './progress.ts'

/** One end of an ordered channel of structured-cloneable messages. */
export interface Port {
  send(message: unknown): void
  onMessage(listener: (message: unknown) => void): void
}

/** A worker whose program calls `serve(port)` from `study/worker.ts`. Messages sent before it is up are queued. */
export interface WorkerHandle extends Port {
  /** Called once if the worker ends without `stop`. */
  onCrash(listener: (reason: string) => void): void
  /** Ends it at once, in mid-computation too. */
  stop(): void
}

/** A region's worker sees that region alone. A study worker sees the whole network. */
export type WorkerRole = { kind: 'region'; region: number } | { kind: 'study' }

/** What a run needs of the machine. */
export interface RunHost {
  spawn(role: WorkerRole): WorkerHandle
  /** How many study workers are worth running at once. */
  parallelism: number
  signal?: AbortSignal
  onProgress?(progress: Progress): void
}
