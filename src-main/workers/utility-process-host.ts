import { utilityProcess } from 'electron'
import type { WorkerHandle, WorkerRole } from '../../src-solver/index.ts'
import { entryPath } from './entry-path.ts'

/** Starts a study's worker in an Electron utility process. Its messages are bytes. */
export function spawnUtilityProcess(role: WorkerRole): WorkerHandle {
  const serviceName = role.kind === 'region' ? `Tieline region ${role.region}` : 'Tieline study'
  const child = utilityProcess.fork(entryPath(import.meta.filename, 'utility-entry'), [], { serviceName })
  let stopped = false
  // A process that is still starting cannot be killed yet.
  child.once('spawn', () => stopped && child.kill())
  // A fatal V8 error is followed by an exit; without a listener it would be thrown here.
  child.on('error', () => {})
  return {
    send: (message) => child.postMessage(message),
    onMessage: (listener) => child.on('message', (message) => stopped || listener(message)),
    onCrash: (listener) => child.once('exit', (code) => stopped || listener(`its process ended with code ${code}`)),
    stop() {
      stopped = true
      child.kill()
    },
  }
}
