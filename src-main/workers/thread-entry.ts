import './code-cache.ts'
import { setFlagsFromString } from 'node:v8'
import { parentPort, workerData } from 'node:worker_threads'
import { collectGarbageWith, loadKernel, loadProgram, serve } from '../../src-solver/worker.ts'
import { collectGarbage } from './collect-garbage.ts'
import { portOf } from './thread-port.ts'

/** See `giveSpareFlags`. Later messages wait in the port until it is served. */
async function prepareSpare(): Promise<void> {
  await loadProgram('study')
  setFlagsFromString(await new Promise<string>((resolve) => parentPort!.once('message', resolve)))
  loadKernel()
}

collectGarbageWith(collectGarbage)
// Node loads its clock on first use, which would be inside a solve.
performance.now()
void (workerData === 'spare' ? prepareSpare() : Promise.resolve()).then(() => serve(portOf(parentPort!)))
