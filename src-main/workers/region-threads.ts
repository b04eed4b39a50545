// More threads than cores would only take turns, and each would load and compile the solver again. So regions beyond that
// number share threads. Each still has a worker's program and state of its own, at its seat in the thread.
import type { Port, WorkerHandle } from '../../src-solver/index.ts'

/** A thread takes another region up to this many times a core's share of the grid. With more, the others would wait for it. */
const MOST_LOAD = 1.15

type Seated = [seat: number, message: unknown]

interface Listeners {
  onMessage?(message: unknown): void
  onCrash?(reason: string): void
}

/** The caller's side of a thread that runs `serveSeats`. It ends when its last worker is stopped. */
class SharedThread {
  /** Of the grid, in the regions that it was given. */
  share = 0
  hasEnded = false
  private readonly thread: WorkerHandle
  private readonly seats = new Map<number, Listeners>()
  /** A step's calls to all its regions go as one message. */
  private readonly outgoing: Seated[] = []
  private nextSeat = 0

  constructor(thread: WorkerHandle) {
    this.thread = thread
    thread.onMessage((seated) => {
      const [seat, message] = seated as Seated
      this.seats.get(seat)?.onMessage?.(message)
    })
    thread.onCrash((reason) => {
      this.hasEnded = true
      for (const { onCrash } of this.seats.values()) onCrash?.(reason)
    })
  }

  add(share: number): WorkerHandle {
    const { thread, seats, outgoing } = this
    const seat = this.nextSeat++
    const listeners: Listeners = {}
    seats.set(seat, listeners)
    this.share += share
    return {
      send(message) {
        if (outgoing.push([seat, message]) === 1) queueMicrotask(() => thread.send(outgoing.splice(0)))
      },
      onMessage: (listener) => (listeners.onMessage = listener),
      onCrash: (listener) => (listeners.onCrash = listener),
      stop: () => {
        if (!seats.delete(seat) || seats.size) return
        this.hasEnded = true
        thread.stop()
      },
    }
  }
}

/** Starts regions' workers, by their shares of the grid: in a new thread while a core is free, and then in the lightest. */
export function regionThreads(start: () => WorkerHandle, cores: number): (share?: number) => WorkerHandle {
  let threads: SharedThread[] = []
  return (share = 1) => {
    threads = threads.filter(({ hasEnded }) => !hasEnded).sort((a, b) => a.share - b.share)
    if (threads.length < cores || (threads[0].share + share) * cores > MOST_LOAD)
      threads.unshift(new SharedThread(start()))
    return threads[0].add(share)
  }
}

/** The thread's side: runs `serve` for each seat that is called. */
export function serveSeats(port: Port, serve: (port: Port) => void): void {
  const listeners = new Map<number, (message: unknown) => void>()
  port.onMessage((calls) => {
    for (const [seat, call] of calls as Seated[]) {
      if (!listeners.has(seat)) {
        serve({
          send: (answer, spent) => port.send([seat, answer] satisfies Seated, spent),
          onMessage: (listener) => listeners.set(seat, listener),
        })
      }
      // A turn of the event loop each, or the regions' solves would interleave and count each other's time.
      setImmediate(listeners.get(seat)!, call)
    }
  })
}
