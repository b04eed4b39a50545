import { pack, unpack } from './codec.ts'
import type { ApiFailure, AppEvent, TielineApi } from './contract.ts'
import { BRIDGE_NAME, type Reply, type Transport } from './transport.ts'

const DISCONNECTED: ApiFailure = {
  message: 'This page has lost its connection to Tieline. Start Tieline again; it opens a new page.',
  problems: [],
}

/** The study service: over the preload bridge in the desktop app, over the loopback server in a browser. */
export function connect(): TielineApi {
  const bridge: Transport | undefined = Reflect.get(window, BRIDGE_NAME)
  const transport = bridge ?? loopbackTransport()
  const listeners = new Set<(event: AppEvent) => void>()
  let listening = false

  function deliver(bytes: Uint8Array): void {
    const event = unpack(bytes) as AppEvent
    for (const listener of listeners) listener(event)
  }

  return {
    host: bridge ? 'desktop' : 'browser',
    async call(name, ...[args]) {
      const reply = unpack(await transport.request(pack({ name, args }))) as Reply
      if ('failure' in reply) throw Object.assign(new Error(), reply.failure)
      return reply.value as never
    },
    subscribe(listener) {
      listeners.add(listener)
      if (!listening) transport.listen(deliver)
      listening = true
      return () => listeners.delete(listener)
    },
    pathOf: (file) => transport.pathOf(file),
  }
}

/** Addresses are relative: the page's own path holds the token. */
function loopbackTransport(): Transport {
  return {
    async request(body) {
      const response = await fetch('api/request', { method: 'POST', body }).catch(() => undefined)
      if (!response) return pack({ failure: DISCONNECTED })
      if (!response.ok) return pack({ failure: { message: await response.text(), problems: [] } })
      return new Uint8Array(await response.arrayBuffer())
    },
    listen(listener) {
      const events = new EventSource('api/events')
      events.onmessage = ({ data }) => listener(Uint8Array.from(atob(data), (character) => character.charCodeAt(0)))
      events.onerror = () => {
        events.onerror = null
        listener(pack({ kind: 'failure', failure: DISCONNECTED }))
      }
    },
    pathOf: () => undefined,
  }
}
