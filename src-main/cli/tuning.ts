import { setFlagsFromString } from 'node:v8'
import { loadKernel } from '../../src-solver/worker.ts'
import { isRunAnticipated } from './short-run.ts'

const CAN_TUNE = process.version.startsWith('v24.') && Reflect.get(process.config.variables, 'v8_enable_maglev')

/**
 * Most studies end before V8's usual ways have paid for themselves. On Node 24, these flags take a quarter off a short one:
 * - JavaScript is left to the second-best compiler, Maglev. A reduction of thousands of scenarios then takes an eighth more.
 * - The first touch of a page costs more than collecting it, so the nursery stays small.
 * - Nobody waits on a pause, so the heap is collected in one go, which is less work.
 * - A thread's heap starts with room for a region's network, which would else be copied and marked while it is built.
 */
export const RUN_FLAGS =
  '--no-turbofan --no-maglev-inlining --invocation-count-for-maglev=1500 --semi-space-growth-factor=1 ' +
  '--no-incremental-marking --min-semi-space-size=4 --initial-old-space-size=64'

/** Call this once the command is loaded, as Node's own modules are cached for the usual flags alone. */
export function tuneForRun(): void {
  if (!isRunAnticipated || !CAN_TUNE) return
  // Node loads its clock on first use.
  performance.now()
  // The kernel is small, so all of it is optimised at once, in the background, while the case is read. Every thread then
  // finds it compiled. The HDF5 library, which a case may need, is far too large for that.
  setFlagsFromString('--no-wasm-lazy-compilation --no-wasm-dynamic-tiering')
  loadKernel()
  setFlagsFromString(`--wasm-lazy-compilation --wasm-dynamic-tiering ${RUN_FLAGS}`)
}
