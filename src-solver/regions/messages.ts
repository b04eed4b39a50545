import { InputError, type InputProblem } from '../network/problems.ts'

/** One end of an ordered channel of structured-cloneable messages. */
export interface Port {
  /** The sender has no more use for `spent`, so a port may hand those over in place of a copy. */
  send(message: unknown, spent?: ArrayBuffer[]): void
  onMessage(listener: (message: unknown) => void): void
}

/** A worker whose program calls `serve(port)` from `worker.ts`. Messages sent before it is up are queued. */
export interface WorkerHandle extends Port {
  /** Called once if the worker ends without `stop`. */
  onCrash(listener: (reason: string) => void): void
  /** Ends it at once, in mid-computation too. */
  stop(): void
}

/** A call of a worker's operation. Ids rise, and a worker answers in their order. */
export interface Call {
  id: number
  operation: string
  request: unknown
}

export type Reply =
  | { id: number; answer: unknown }
  | { id: number; event: unknown }
  | { id: number; failure: { message: string; problems?: InputProblem[] } }

/** Tells the caller how a call is getting on. */
export type Emit = (event: unknown) => void

export type Perform = (operation: string, request: unknown, emit: Emit) => unknown

/** A call names one of the site's methods, or a group of `jobs` and one of its methods: `schedule.evaluate`. */
export function performOn<Site extends object>(site: Site, jobs: Record<string, new (site: Site) => object>): Perform {
  const groups: Record<string, object> = {}
  return (operation, request, emit) => {
    const [name, group] = operation.split('.').reverse()
    const target = group ? (groups[group] ??= new jobs[group](site)) : site
    return Reflect.apply(Reflect.get(target, name), target, [request, emit])
  }
}

/** Answers the calls that arrive on `port`, one at a time. `spentBy` names the buffers that an answer gives up. */
export function answerCalls(
  port: Port,
  spentBy: (operation: string, answer: unknown) => ArrayBuffer[],
  perform: Perform,
): void {
  let queue = Promise.resolve()
  port.onMessage((message) => {
    const { id, operation, request } = message as Call
    queue = queue.then(async () => {
      try {
        const answer = await perform(operation, request, (event) => port.send({ id, event }))
        port.send({ id, answer }, spentBy(operation, answer))
      } catch (error) {
        const problems = error instanceof InputError ? error.problems : undefined
        port.send({ id, failure: { message: error instanceof Error ? error.message : String(error), problems } })
      }
    })
  })
}

/** The size of a message's content: eight bytes a number, one a character or flag, and nothing for field names. */
export function contentBytes(value: unknown): number {
  if (typeof value === 'number') return 8
  if (typeof value === 'string') return value.length
  if (typeof value !== 'object' || value === null) return value === undefined ? 0 : 1
  if (ArrayBuffer.isView(value)) return value.byteLength
  let bytes = 0
  for (const item of Object.values(value)) bytes += contentBytes(item)
  return bytes
}
