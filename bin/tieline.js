#!/usr/bin/env node
// Starts the command line on a Node that can load SQLite. better-sqlite3 needs Node-API 10 and crashes an older
// Node, so that one hands over to the Node which is installed as a dependency.
import { existsSync } from 'node:fs'
import module from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const program = new URL('../out/main/cli.js', import.meta.url)

function fail(message) {
  console.error(message)
  process.exit(1)
}

function bundledNode() {
  const require = module.createRequire(import.meta.url)
  const manifest = require.resolve('node/package.json')
  const binary = join(dirname(manifest), 'bin', process.platform === 'win32' ? 'node.exe' : 'node')
  if (existsSync(binary)) return binary
  fail(`Tieline's own Node was not installed. Run "npm rebuild node" with install scripts allowed, or use Node 24.`)
}

async function handOver() {
  const { spawn } = await import('node:child_process')
  const child = spawn(bundledNode(), [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  })
  // A terminal sends Ctrl+C to both processes by itself.
  process.on('SIGINT', () => process.stderr.isTTY || child.kill('SIGINT'))
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  child.on('error', (error) => fail(`Tieline's own Node did not start (${error.message}). Use Node 24.`))
  child.on('exit', (status, signal) => {
    if (!signal) process.exit(status)
    process.removeAllListeners(signal)
    process.kill(process.pid, signal)
  })
}

async function run() {
  if (process.channel) {
    // The channel closes when the process that handed over is killed.
    process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'))
    process.channel.unref()
  }
  module.enableCompileCache()
  await import(program.href)
}

if (!existsSync(program)) fail('Tieline is not built yet. Run "npm run build".')
await (Number(process.versions.napi) >= 10 ? run() : handOver())
