import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { pack } from '../api/codec.ts'
import { MAX_MESSAGE_BYTES } from '../api/transport.ts'
import type { StudyService } from '../service/study-service.ts'
import { assetReader, SECURITY_HEADERS } from './assets.ts'

export interface LoopbackServer {
  /** Holds the token. */
  url: string
  close(): Promise<void>
}

type Service = Pick<StudyService, 'answer' | 'subscribe'>

/**
 * Serves the interface to a browser on this machine. The token is the first part of every path: a cookie would also
 * go to every other server on 127.0.0.1.
 */
export async function serveLoopback(service: Service, assetFolder?: string): Promise<LoopbackServer> {
  const readAsset = assetReader(assetFolder)
  const prefix = `/${randomBytes(24).toString('base64url')}`
  const server = createServer((request, response) => route(request, response).catch(() => response.destroy()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  const origin = `http://${host}`

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, headers, url = '' } = request
    // A foreign Host is a page that has pointed its own name at this machine.
    if (headers.host !== host) return refuse(response, 403, 'Tieline answers at its own address only.')
    if ((headers.origin ?? origin) !== origin) return refuse(response, 403, 'Tieline answers its own page only.')
    if (!startsWithSecret(url, `${prefix}/`))
      return refuse(response, 403, 'Open the whole address that Tieline printed.')

    const path = url.slice(prefix.length).split('?')[0]
    if (method === 'POST' && path === '/api/request') return answer(service, request, response)
    if (method !== 'GET') return refuse(response, 405, 'This method is not served.')
    if (path === '/api/events') return streamEvents(service, response)
    const asset = await readAsset(path)
    if (!asset) return refuse(response, 404, 'There is no such page.')
    response.writeHead(200, asset.headers).end(asset.bytes)
  }

  return {
    url: `${origin}${prefix}/`,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}

function startsWithSecret(text: string, secret: string): boolean {
  const start = Buffer.from(text).subarray(0, secret.length)
  return start.length === secret.length && timingSafeEqual(start, Buffer.from(secret))
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': 'text/plain; charset=utf-8' }).end(reason)
}

async function answer(service: Service, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const length = Number(request.headers['content-length'])
  if (Number.isNaN(length)) return refuse(response, 411, 'A request must state its length.')
  if (length > MAX_MESSAGE_BYTES) return refuse(response, 413, `Tieline takes at most ${MAX_MESSAGE_BYTES >> 20} MB.`)
  const reply = await service.answer(await buffer(request))
  response.writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': 'application/vnd.msgpack' }).end(reply)
}

function streamEvents(service: Service, response: ServerResponse): void {
  response.writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': 'text/event-stream' }).flushHeaders()
  const unsubscribe = service.subscribe((event) => {
    response.write(`data: ${Buffer.from(pack(event)).toString('base64')}\n\n`)
  })
  response.on('close', unsubscribe)
}
