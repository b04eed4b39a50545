#!/usr/bin/env node
// Starts the command line on a Node that can load SQLite. better-sqlite3 needs Node-API 10 and crashes an older
// Node, so that one hands over to the Node which is installed as a dependency. Under a limit on address space it hands
// over too, for flags that Node takes only at its start.
import { existsSync, readFileSync } from 'node:fs'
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

/**
 * Each WebAssembly memory reserves 8 GB of addresses or more, and a study has a few in each worker. Under `ulimit -v`
 * these flags have it reserve only what it may grow to, cap that at a 64th of the limit, and let the solver release it.
 */
function addressSpaceFlags() {
  const limits = existsSync('/proc/self/limits') ? readFileSync('/proc/self/limits', 'utf8') : ''
  const limitBytes = /^Max address space +(\d+)/m.exec(limits)?.[1]
  if (!limitBytes) return []
  if (limitBytes < 3e9) console.error('warning: ulimit -v allows under 3 GB of address space, and Node may crash.')
  const pages = Math.min(Math.floor(limitBytes / 64 / 65536), 65536)
  return ['--disable-wasm-trap-handler', `--wasm-max-mem-pages=${pages}`, '--expose-gc-as=releaseUnusedArenas']
}

/**
 * A study's hot loops are WebAssembly, and most studies end before V8's best compiler of JavaScript has paid for itself.
 * Without it they take a sixth less time; a reduction of thousands of scenarios takes an eighth more. The flags are those
 * of Node 24, whose second-best compiler, Maglev, is left to do the work.
 */
function compileQuickly() {
  const hasMaglev = process.version.startsWith('v24.') && process.config.variables.v8_enable_maglev
  if (!hasMaglev || !['solve', 'outages', 'rerun'].includes(process.argv[2])) return
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-liftoff --no-turbofan --no-maglev-inlining --no-parallel-scavenge')
}

async function handOver(node, flags) {
  const { spawn } = await import('node:child_process')
  const child = spawn(node, [...flags, fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  })
  // A terminal sends Ctrl+C to both processes by itself. Windows' console does so with every signal, and there `kill`
  // would end the program before it has saved.
  const arrivesAnyway = (signal) => process.platform === 'win32' || (signal === 'SIGINT' && process.stderr.isTTY)
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => arrivesAnyway(signal) || child.kill(signal))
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
    process.on('disconnect', () => process.emit('SIGTERM') || process.exit(1))
    process.channel.unref()
  }
  // The cache is kept for one set of flags.
  compileQuickly()
  module.enableCompileCache()
  await import(program.href)
}

if (!existsSync(program)) fail('Tieline is not built yet. Run "npm run build".')
const flags = addressSpaceFlags()
if (Number(process.versions.napi) < 10) await handOver(bundledNode(), flags)
else if (flags.length && !process.execArgv.includes(flags[0])) await handOver(process.execPath, flags)
else await run()
