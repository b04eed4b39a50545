import './code-cache.ts'
import { parentPort, workerData } from 'node:worker_threads'
import { collectGarbageWith, loadProgram, serve } from '../../src-solver/worker.ts'
import { collectGarbage } from './collect-garbage.ts'
import { serveSeats } from './region-threads.ts'
import { portOf } from './thread-port.ts'

collectGarbageWith(collectGarbage)
// Node loads its clock on first use, which would be inside a solve.
performance.now()
if (workerData === 'spare') void loadProgram('study')
if (workerData === 'regions') serveSeats(portOf(parentPort!), serve)
else serve(portOf(parentPort!))
