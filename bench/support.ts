import { execFileSync, spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '../test/support/scratch.ts'
import { sharedPath } from '../test/support/shared.ts'

export const launcher = join(import.meta.dirname, '../bin/tieline.js')
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('maxRSS',process.resourceUsage().maxRSS))`
const canPin = spawnSync('taskset', ['-c', '0', 'true']).status === 0

export const pglib = (name: string): string => sharedPath('cases/pglib', `pglib_opf_case${name}.m`)
export const matpower = (name: string): string => sharedPath('cases/matpower', `case${name}.m`)

/** A file of 100,000 buses, from 10000_goc. */
export function tenCopies(): string {
  const path = join(scratchFolder(), 'ten_copies.m')
  writeFileSync(path, execFileSync(sharedPath('tools/tile-case'), [pglib('10000_goc'), '10'], { maxBuffer: 2 ** 30 }))
  return path
}

/** The command, held to one core where the system can do that, so that compiler threads count too. */
export const onOneCore = (command: string[]): string[] => (canPin ? ['taskset', '-c', '0', ...command] : command)

export function solveOnce(file: string, flags: string, { cores = 1 } = {}) {
  return runOnce(['solve', file, '--json', ...flags.split(' ')], cores)
}

/** The JSON of one `tieline` command in a new process, with its peak memory. */
export function runOnce(words: string[], cores: number) {
  const command = [process.execPath, '--import', REPORT_MEMORY, launcher, ...words]
  const [program, ...args] = cores === 1 ? onOneCore(command) : command
  const { stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 30 })
  if (!stdout) throw new Error(stderr)
  const kilobytes = Math.max(...[...stderr.matchAll(/maxRSS (\d+)/g)].map((match) => +match[1]))
  return { ...JSON.parse(stdout), megabytes: kilobytes / 1024 }
}

/** Of so many runs, the one with the median time. */
export function medianRun<Result extends { solveSeconds: number }>(runs: number, run: () => Result): Result {
  return Array.from({ length: runs }, run).sort((a, b) => a.solveSeconds - b.solveSeconds)[runs >> 1]
}

export function solve(file: string, flags: string, { cores = 1, runs = 3 } = {}) {
  return medianRun(runs, () => solveOnce(file, flags, { cores }))
}

const PEER_LIMIT_SECONDS = 90

/** A solve that is stopped at the limit counts as having taken just that long, and has no cost. */
export function solveByIpopt(...args: string[]) {
  const [program, ...rest] = onOneCore([sharedPath('tools/ipopt-peer/run'), ...args])
  const { stdout, stderr, signal } = spawnSync(program, rest, { encoding: 'utf8', timeout: 1000 * PEER_LIMIT_SECONDS })
  if (signal) return { solveSeconds: PEER_LIMIT_SECONDS, iterations: 'stopped' }
  if (!stdout) throw new Error(stderr)
  return JSON.parse(stdout)
}

export const printRow = (...cells: unknown[]): void => console.log(`| ${cells.join(' | ')} |`)

export function printHeader(first: string, ...others: string[]): void {
  printRow(first, ...others)
  console.log(`|---|${'--:|'.repeat(others.length)}`)
}

export const CENTRAL = '--method central --scenarios 0'
