import { giveSpareFlags, startSpareWorker } from '../workers/node-worker-host.ts'

const COMMANDS = ['solve', 'outages', 'rerun']

/** For the commands that run a study. The worker then starts while the rest of the program is loaded. */
export function anticipateRun([command]: string[]): void {
  if (COMMANDS.includes(command)) startSpareWorker()
}

/**
 * Most studies end before V8's usual ways have paid for themselves. On Node 24, these flags take a third off a short one:
 * - The kernel is small, so it is compiled once, at its best, while the case is read. A MAT-file may need a large library of
 *   WebAssembly, for which that would take seconds.
 * - JavaScript is left to the second-best compiler, Maglev. A reduction of thousands of scenarios then takes an eighth more.
 * - The first touch of a page costs more than collecting it, so the nursery stays small.
 *
 * Compiled code is cached for one set of flags, Node's own for the usual ones. So call this once the command is loaded.
 */
export function tuneForRun(caseName: string): void {
  if (!process.version.startsWith('v24.') || !Reflect.get(process.config.variables, 'v8_enable_maglev'))
    return giveSpareFlags([])
  giveSpareFlags([
    ...(/\.mat$/i.test(caseName) ? [] : ['--no-liftoff', '--no-wasm-lazy-compilation']),
    ...['--no-turbofan', '--no-maglev-inlining', '--invocation-count-for-maglev=1500'],
    '--semi-space-growth-factor=1',
  ])
}
