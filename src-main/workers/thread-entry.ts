import { parentPort } from 'node:worker_threads'
import { collectGarbageWith, loadKernel, serve } from '../../src-solver/worker.ts'
import { collectGarbage } from './collect-garbage.ts'
import { portOf } from './thread-port.ts'

collectGarbageWith(collectGarbage)
loadKernel()
serve(portOf(parentPort!))
