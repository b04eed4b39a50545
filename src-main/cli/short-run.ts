import { giveSpareFlags, startSpareWorker } from '../workers/node-worker-host.ts'

const COMMANDS = ['solve', 'outages', 'rerun']

/** For the commands that run a study. The worker then starts while the rest of the program is loaded. */
export function anticipateRun([command]: string[]): void {
  if (COMMANDS.includes(command)) startSpareWorker()
}

/**
 * Most studies end before V8's usual ways have paid for themselves. On Node 24, these flags take a quarter off a short one:
 * - The kernel is small, so it is compiled once, at its best.
 * - JavaScript is left to the second-best compiler, Maglev. A reduction of thousands of scenarios then takes an eighth more.
 * - The first touch of a page costs more than collecting it, so the nursery stays small.
 *
 * Call this once the command is loaded and the case is read. Compiled code is cached for one set of flags, Node's own for
 * the usual ones. And a case may need the HDF5 library, which Node does not wait for when it is compiled under these.
 */
export function tuneForRun(): void {
  if (!process.version.startsWith('v24.') || !Reflect.get(process.config.variables, 'v8_enable_maglev'))
    return giveSpareFlags([])
  giveSpareFlags([
    '--no-liftoff',
    '--no-wasm-lazy-compilation',
    '--no-turbofan',
    '--no-maglev-inlining',
    '--invocation-count-for-maglev=1500',
    '--semi-space-growth-factor=1',
  ])
}
