import type { RunHost } from '../../src-solver/index.ts'
import { pack } from '../api/codec.ts'
import type { Reply } from '../api/transport.ts'
import { describeFailure } from '../service/failure.ts'
import type { Dialogs } from '../service/study-service.ts'
import { entryPath } from '../workers/entry-path.ts'
import { spawnThread } from '../workers/node-worker-host.ts'
import { lendWorkers } from './lent-workers.ts'
import { Link } from './link.ts'
import type { ServiceCalls } from './service-entry.ts'

export interface HostCalls extends Dialogs {
  onFileChange(path: string, recentPaths: string[]): void
  /** A packed `AppEvent`. */
  onEvent(event: Uint8Array): void
}

/** The study service in a thread of its own. The calling thread only passes bytes on, so nothing can stall it. */
export class ServiceThread {
  /** Rejects if the service cannot start. Requests wait for it by themselves. */
  readonly started: Promise<void>
  readonly #link: Link<ServiceCalls>
  #listening = false
  #crashed = false

  constructor(userDataFolder: string, spawn: RunHost['spawn'], host: HostCalls) {
    const lender = lendWorkers(spawn)
    const thread = spawnThread(entryPath(import.meta.filename, 'service-entry'), {
      workerData: lender,
      transferList: [lender],
    })
    this.#link = Link.over(thread, host)
    thread.onCrash((reason) => {
      const message = `Tieline has stopped working (${reason}). Start it again: all that was saved is whole.`
      this.#crashed = true
      this.#link.abandon(message)
      host.onEvent(pack({ kind: 'failure', failure: { message, problems: [] } }))
    })
    this.started = this.#link.call('start', userDataFolder)
  }

  /** Events are held back until this is first called. */
  listen(): void {
    if (!this.#listening) this.#link.tell('listen')
    this.#listening = true
  }

  answer(request: Uint8Array): Promise<Uint8Array> {
    return this.#link
      .call('answer', request)
      .catch((error) => pack({ failure: describeFailure(error) } satisfies Reply))
  }

  openPath(path: string): Promise<void> {
    return this.#link.call('openPath', path).catch(() => {})
  }

  isRunning(): Promise<boolean> {
    return this.#link.call('isRunning').catch(() => false)
  }

  /** Rejects, and stays usable, if closing would lose work. */
  async close(): Promise<void> {
    if (!this.#crashed) await this.#link.call('close')
  }
}
