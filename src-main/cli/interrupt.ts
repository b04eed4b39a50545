import { EXIT } from './terminal.ts'

/** A launcher or a shell can pass on the very key press that the terminal delivered too. */
const ECHO_MS = 1000

/** Aborts on Ctrl-C or a request to terminate. A later one ends the process at once. */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController()
  let firstAt: number | undefined
  const interrupt = (): void => {
    firstAt ??= performance.now()
    if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT.notSolved)
    controller.abort()
  }
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
  return controller.signal
}
