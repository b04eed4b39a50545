import type { WorkerHandle } from '../../src-solver/index.ts'
import { collectGarbageWith, serve } from '../../src-solver/worker.ts'
import { collectGarbage } from './collect-garbage.ts'

type Listener = (message: unknown) => void

/**
 * A worker in its caller's thread, which has nothing to start and copies no message. The event loop turns before each
 * factorisation, and that is where `stop` takes effect. Its other jobs would hold the thread until they end.
 */
export function ownThreadWorker(): WorkerHandle {
  let toWorker: Listener | undefined
  let toCaller: Listener | undefined
  collectGarbageWith(collectGarbage)
  serve(
    { send: (message) => toCaller?.(message), onMessage: (listener) => (toWorker = listener) },
    () => new Promise((resume) => setImmediate(() => toCaller && resume())),
  )
  return {
    send: (message) => toWorker?.(message),
    onMessage: (listener) => (toCaller = listener),
    onCrash() {},
    stop: () => (toWorker = toCaller = undefined),
  }
}
