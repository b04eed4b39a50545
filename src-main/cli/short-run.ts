import { setFlagsFromString } from 'node:v8'
import { giveSpareFlags, startSpareWorker } from '../workers/node-worker-host.ts'

const COMMANDS = ['solve', 'outages', 'rerun']

const CAN_TUNE = process.version.startsWith('v24.') && Reflect.get(process.config.variables, 'v8_enable_maglev')
const SCRIPT_FLAGS = '--no-turbofan --no-maglev-inlining'
const OTHER_FLAGS =
  '--no-liftoff --no-wasm-lazy-compilation --invocation-count-for-maglev=1500 --semi-space-growth-factor=1 --no-incremental-marking'

/**
 * Most studies end before V8's usual ways have paid for themselves. On Node 24, these flags take a quarter off a short one:
 * - JavaScript is left to the second-best compiler, Maglev. A reduction of thousands of scenarios then takes an eighth more.
 * - The kernel is small, so it is compiled once, at its best.
 * - The first touch of a page costs more than collecting it, so the nursery stays small.
 * - Nobody waits on a pause, so the heap is collected in one go, which is less work.
 */
export const RUN_FLAGS: string = CAN_TUNE ? `${SCRIPT_FLAGS} ${OTHER_FLAGS}` : ''

let anticipated: 'single solve' | 'study' | undefined

/**
 * For the commands that run a study. Its first worker then starts while the rest of the program is loaded, unless the
 * words look like a single solve, which needs none. A wrong guess costs time only.
 */
export function anticipateRun(words: string[]): void {
  if (!COMMANDS.includes(words[0])) return
  const line = words.join(' ')
  anticipated = /--scenarios[ =]0( |$)/.test(line) && !line.includes('--secure') ? 'single solve' : 'study'
  if (anticipated === 'study') startSpareWorker()
}

/** Call this once the command is loaded. Node's own modules are cached for the usual flags alone, so no worker may be starting. */
export function tuneForReading(): void {
  if (anticipated === 'single solve' && CAN_TUNE) setFlagsFromString(SCRIPT_FLAGS)
}

/** Call this once the case is read. It may need the HDF5 library, which Node does not wait for under these flags. */
export function tuneForRun(): void {
  if (anticipated && !giveSpareFlags(RUN_FLAGS)) setFlagsFromString(RUN_FLAGS)
}
