import { availableParallelism } from 'node:os'
import { Worker, type ResourceLimits, type WorkerOptions } from 'node:worker_threads'
import type { RunHost, WorkerHandle } from '../../src-solver/index.ts'
import { entryPath } from './entry-path.ts'
import { regionThreads } from './region-threads.ts'

/** A solve keeps little garbage. A small nursery reuses its pages, where a growing one pays for the first touch of each. */
const SOLVER_LIMITS: ResourceLimits = { maxYoungGenerationSizeMb: 12 }

/** Addresses reserved for a thread's compiled code. The default, 512 MB, soon uses up a limited address space. */
const CODE_RANGE_MB = 64

let spare: Worker | undefined

/** Starts a study's first worker ahead of need, so that it loads beside this thread. Unused, it keeps nothing alive. */
export function startSpareWorker(): void {
  const worker = (spare = solverThread('spare'))
  worker.unref()
  worker.on('error', () => {}).once('exit', () => spare === worker && (spare = undefined))
}

/** Runs a study's workers as threads of this process. `studyWorker` stands in for a study's thread that is yet to start. */
export function nodeWorkerHost(
  options: Pick<RunHost, 'signal' | 'onProgress'> = {},
  studyWorker?: () => WorkerHandle,
): RunHost {
  const parallelism = availableParallelism()
  const regionWorker = regionThreads(() => handleOf(solverThread('regions')), parallelism)
  return {
    spawn(role) {
      if (role.kind === 'region') return regionWorker(role.share)
      if (!spare && studyWorker) return studyWorker()
      const worker = spare ?? solverThread()
      spare = undefined
      worker.ref()
      return handleOf(worker)
    },
    parallelism,
    ...options,
  }
}

export function spawnThread(program: string, options?: WorkerOptions): WorkerHandle {
  return handleOf(startThread(program, options))
}

function solverThread(workerData?: 'spare' | 'regions'): Worker {
  return startThread(entryPath(import.meta.filename, 'thread-entry'), { resourceLimits: SOLVER_LIMITS, workerData })
}

function startThread(program: string, { resourceLimits, ...options }: WorkerOptions = {}): Worker {
  // Flags such as --input-type describe the parent's program and would keep the thread's from loading.
  return new Worker(program, {
    ...options,
    execArgv: [],
    resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB, ...resourceLimits },
  })
}

function handleOf(worker: Worker): WorkerHandle {
  let stopped = false
  let fault: string | undefined
  worker.on('error', (error: Error) => (fault = error.message))
  return {
    send: (message) => worker.postMessage(message),
    onMessage: (listener) => worker.on('message', (message) => stopped || listener(message)),
    onCrash: (listener) => worker.once('exit', (code) => stopped || listener(fault ?? `exit code ${code}`)),
    stop() {
      stopped = true
      void worker.terminate()
    },
  }
}
