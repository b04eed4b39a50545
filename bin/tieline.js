#!/usr/bin/env node
// Starts the command line on a Node that can load SQLite. better-sqlite3 needs Node-API 10 and crashes an older
// Node, so that one hands over to the Node which is installed as a dependency. Under a limit on address space it hands
// over too, for flags that Node takes only at its start.
// It is CommonJS, which Node starts sooner than a module.
const { existsSync, readFileSync } = require('node:fs')
const { dirname, join } = require('node:path')

const program = join(__dirname, '../out/main/cli.js')

function fail(message) {
  console.error(message)
  process.exit(1)
}

function bundledNode() {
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

/** Has glibc take memory in huge pages. On a virtual machine, first touches of small ones are a third of a short run. */
const HUGE_PAGES = 'glibc.malloc.hugetlb=1:glibc.malloc.top_pad=4194304'

function handOver(node, flags) {
  const { spawn } = require('node:child_process')
  // V8's usual four helper threads would take turns with the solve.
  const child = spawn(node, ['--v8-pool-size=2', ...flags, __filename, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { GLIBC_TUNABLES: HUGE_PAGES, ...process.env },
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

function run() {
  if (process.channel) {
    // The channel closes when the process that handed over is killed.
    process.on('disconnect', () => process.emit('SIGTERM') || process.exit(1))
    process.channel.unref()
    // Not for Electron or the browser.
    if (process.env.GLIBC_TUNABLES === HUGE_PAGES) delete process.env.GLIBC_TUNABLES
  }
  const { directory } = require('node:module').enableCompileCache()
  // For the worker threads.
  if (directory) process.env.NODE_COMPILE_CACHE ??= directory
  require(program)
}

if (!existsSync(program)) fail('Tieline is not built yet. Run "npm run build".')
const flags = addressSpaceFlags()
if (Number(process.versions.napi) < 10) handOver(bundledNode(), flags)
else if (flags.length && !process.execArgv.includes(flags[0])) handOver(process.execPath, flags)
else run()
