import type { TaskRunner, Tasks } from '../service/tasks.ts'
import { entryPath } from '../workers/entry-path.ts'
import { spawnThread } from '../workers/node-worker-host.ts'
import { Link } from './link.ts'

/** Runs tasks in threads. Exports have their own, so that no view waits for one. */
export function taskThreads(): TaskRunner {
  const [forViews, forExports] = [new TaskThread(), new TaskThread()]
  forViews.start()
  return {
    run: (name, ...args) => (name.startsWith('export') ? forExports : forViews).start().call(name, ...args) as never,
    stop() {
      for (const thread of [forViews, forExports]) thread.stop('Tieline is closing.')
    },
  }
}

/** A task that exhausts its memory ends the thread, not the app; the next starts another. */
class TaskThread {
  #running?: { link: Link<Tasks>; stop(): void }

  start(): Link<Tasks> {
    if (!this.#running) {
      const thread = spawnThread(entryPath(import.meta.filename, 'task-entry'))
      thread.onCrash((reason) => this.stop(`Tieline could not finish this: ${reason}`))
      this.#running = { link: Link.over(thread), stop: thread.stop }
    }
    return this.#running.link
  }

  stop(message: string): void {
    this.#running?.stop()
    this.#running?.link.abandon(message)
    this.#running = undefined
  }
}
