import type { MessagePort } from 'node:worker_threads'
import type { Port } from '../../src-solver/index.ts'

export function portOf(port: MessagePort): Port {
  return {
    send: (message, spent) => port.postMessage(message, spent),
    onMessage: (listener) => port.on('message', listener),
  }
}
