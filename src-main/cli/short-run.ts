import { setFlagsFromString } from 'node:v8'
import { giveSpareFlags, startSpareWorker } from '../workers/node-worker-host.ts'

const COMMANDS = ['solve', 'outages', 'rerun']

/**
 * Most studies end before V8's usual ways have paid for themselves. On Node 24, these flags take a quarter off a short one:
 * - The kernel is small, so it is compiled once, at its best.
 * - JavaScript is left to the second-best compiler, Maglev. A reduction of thousands of scenarios then takes an eighth more.
 * - The first touch of a page costs more than collecting it, so the nursery stays small.
 */
export const RUN_FLAGS: string =
  process.version.startsWith('v24.') && Reflect.get(process.config.variables, 'v8_enable_maglev')
    ? '--no-liftoff --no-wasm-lazy-compilation --no-turbofan --no-maglev-inlining ' +
      '--invocation-count-for-maglev=1500 --semi-space-growth-factor=1'
    : ''

let isAnticipated = false

/**
 * For the commands that run a study. Its first worker then starts while the rest of the program is loaded, unless the
 * words look like a single solve, which needs none. A wrong guess costs time only.
 */
export function anticipateRun(words: string[]): void {
  isAnticipated = COMMANDS.includes(words[0])
  const line = words.join(' ')
  const isSingleSolve = /--scenarios[ =]0( |$)/.test(line) && !line.includes('--secure')
  if (isAnticipated && !isSingleSolve) startSpareWorker()
}

/**
 * Call this once the command is loaded and the case is read. Node's own modules are cached for the usual flags alone. And a
 * case may need the HDF5 library, which Node does not wait for when it is compiled under these.
 */
export function tuneForRun(): void {
  if (isAnticipated && !giveSpareFlags(RUN_FLAGS)) setFlagsFromString(RUN_FLAGS)
}
