/** Of arena: from about 40,000 buses. A collection then costs a hundredth of the solve. */
const WORTH_COLLECTING_BYTES = 200e6

let collector: (() => void) | undefined

/** For a host that can run the garbage collector. */
export function collectGarbageWith(collect: () => void): void {
  collector = collect
}

/**
 * The collector does not count an arena's memory, so it would keep a dead one while
 * the next stage takes as much again. `bytes` is the arena's size.
 */
export function collectGarbage(bytes: number): void {
  if (bytes > WORTH_COLLECTING_BYTES) collector?.()
}
