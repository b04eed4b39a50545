import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { RunHost, WorkerHandle } from '../../src-solver/study/host.ts'
import { entryPath } from './entry-path.ts'

/** Runs a study's workers as threads of this process. */
export function nodeWorkerHost(options: Pick<RunHost, 'signal' | 'onProgress'> = {}): RunHost {
  return { spawn: () => spawnThread(entryPath('thread-entry')), parallelism: availableParallelism(), ...options }
}

export function spawnThread(program: string): WorkerHandle {
  // Flags such as --input-type describe the parent's program and would keep the thread's from loading.
  const worker = new Worker(program, { execArgv: [] })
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
