import type { MessagePort } from 'node:worker_threads'
import type { Solve } from '../service/runner.ts'
import { entryPath } from '../workers/entry-path.ts'
import { spawnThread } from '../workers/node-worker-host.ts'
import { openLoan } from './lent-workers.ts'
import { Link } from './link.ts'
import type { RunCalls } from './run-entry.ts'

/** Gives each run's coordinator a thread of its own. Its workers come from `lender`, or else are threads. */
export function solveInThreads(lender?: MessagePort): Solve {
  return async (powerCase, settings, { signal, onProgress }, earlier) => {
    const loan = lender && openLoan(lender)
    const thread = spawnThread(entryPath(import.meta.filename, 'run-entry'), {
      workerData: loan,
      transferList: loan && [loan],
    })
    const link = Link.over<RunCalls>(thread, { onProgress })
    thread.onCrash((reason) => link.abandon(`Tieline could not finish this run: ${reason}`))
    const cancel = (): void => link.tell('cancel')
    if (signal.aborted) cancel()
    signal.addEventListener('abort', cancel)
    try {
      return await link.call('solve', powerCase, settings, earlier)
    } finally {
      signal.removeEventListener('abort', cancel)
      thread.stop()
    }
  }
}
