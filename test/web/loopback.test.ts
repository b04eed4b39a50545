import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { after, test } from 'node:test'
import { pack, unpack } from '../../src-main/api/codec.ts'
import { serveLoopback } from '../../src-main/web/loopback-server.ts'
import { startService } from '../service/support.ts'
import { scratchFolder } from '../support/scratch.ts'

const folder = scratchFolder()
const assets = join(folder, 'page')
mkdirSync(join(assets, 'assets'), { recursive: true })
writeFileSync(join(assets, 'index.html'), 'the page')
writeFileSync(join(assets, 'assets', 'app.js'), 'the script')
writeFileSync(join(folder, 'outside.txt'), 'not an asset')

const { service, call } = await startService(scratchFolder())
const server = await serveLoopback(service, assets)
after(() => server.close().then(() => service.close()))
const { hostname, port, origin, pathname: home } = new URL(server.url)

/** Sends the path and headers exactly as given, which `fetch` would not. */
async function send(path, { headers = {}, body = undefined } = {}) {
  const outgoing = request({ hostname, port, path, headers, method: body ? 'POST' : 'GET', agent: false }).end(body)
  const [response] = await once(outgoing, 'response')
  return { status: response.statusCode, headers: response.headers, text: await text(response) }
}

/** Asserts that neither the page, the events nor a request that would change the study file gets through. */
async function assertRefused(prefix, headers = {}) {
  const before = await call('workspace')
  const body = pack({ name: 'importSample', args: { id: 'ieee14' } })
  for (const path of ['', 'assets/app.js', 'api/events'])
    assert.equal((await send(prefix + path, { headers })).status, 403)
  assert.equal((await send(`${prefix}api/request`, { headers, body })).status, 403)
  assert.deepEqual(await call('workspace'), before)
}

test('the page is served on 127.0.0.1 under a strict policy', async () => {
  assert.equal(hostname, '127.0.0.1')
  const page = await send(home)
  assert.deepEqual([page.status, page.text], [200, 'the page'])
  assert.match(page.headers['content-security-policy'], /default-src 'none'/)
  assert.doesNotMatch(page.headers['content-security-policy'], /unsafe/)
  assert.match((await send(`${home}assets/app.js`, { headers: { origin } })).headers['content-type'], /javascript/)
})

test('requests are answered and events arrive', async () => {
  const post = async (body) => unpack(await (await fetch(`${server.url}api/request`, { method: 'POST', body })).bytes())
  assert.equal((await post(pack({ name: 'importSample', args: { id: 'ieee14' } }))).value.busCount, 14)
  assert.match((await post('{"name":"workspace"}')).failure.message, /Invalid request/)

  const events = (await fetch(`${server.url}api/events`)).body.getReader()
  await service.openPath(join(folder, 'missing.tieline'))
  const [, data] = /^data: (.*)\n\n$/.exec(Buffer.from((await events.read()).value).toString())
  assert.match(unpack(Buffer.from(data, 'base64')).failure.message, /missing\.tieline: there is no such file/)
  await events.cancel()
})

test("a missing token, part of it and another server's token are refused", async () => {
  const other = await serveLoopback(service, assets)
  await other.close()
  for (const prefix of ['/', `${home.slice(0, -2)}/`, new URL(other.url).pathname]) await assertRefused(prefix)
})

test('a foreign Host is refused, token or not', async () => {
  for (const host of [`planner.example:${port}`, `${hostname}.example:${port}`, hostname])
    await assertRefused(home, { host })
})

test('a foreign Origin is refused, token or not', async () => {
  for (const foreign of ['https://planner.example', 'null', `${origin}0`])
    await assertRefused(home, { origin: foreign })
})

test('no path leads outside the assets', async () => {
  const outside = join(folder, 'outside.txt')
  const paths = [
    '../outside.txt',
    'assets/../../outside.txt',
    '%2e%2e/outside.txt',
    '..%2foutside.txt',
    '..\\outside.txt',
  ]
  for (const path of [...paths, encodeURI(outside), 'assets', 'assets/', '%00', '%', '__proto__']) {
    assert.equal((await send(home + path)).status, 404, path)
  }
})

test('a request above the size limit is refused before it is read', async () => {
  const reply = await send(`${home}api/request`, { headers: { 'content-length': 2 ** 30 }, body: 'x' })
  assert.deepEqual([reply.status, reply.text], [413, 'Tieline takes at most 512 MB.'])
})
