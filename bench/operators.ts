// Operators' programs over a NATS server on loopback, beside the same solve in local processes.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { NatsServer } from '../test/broker/nats-server.ts'
import { announced } from '../test/support/processes.ts'
import { scratchFolder } from '../test/support/scratch.ts'
import { launcher, matpower, medianRun, pglib, printHeader, printRow, solve } from './support.ts'

const RUNS = 3
const CASES = [
  ['case118', matpower('118'), 3, 'admm'],
  ['case118', matpower('118'), 3, 'newton'],
  ['1354_pegase', pglib('1354_pegase'), 4, 'admm'],
  ['1354_pegase', pglib('1354_pegase'), 4, 'newton'],
  ['10000_goc', pglib('10000_goc'), 2, 'newton'],
  ['10000_goc', pglib('10000_goc'), 8, 'newton'],
] as const

const tieline = (...words: string[]): string =>
  execFileSync(process.execPath, [launcher, ...words], { encoding: 'utf8', stdio: 'pipe' })
const server = await NatsServer.open(scratchFolder())

/** The coordinator's run with the median time. */
async function coordinate(file: string, count: number, method: string) {
  const folder = scratchFolder()
  tieline('split', file, '--regions', `${count}`, '--out', folder)
  const party = (command: string, name: string): string[] => [command, join(folder, name), '--nats', server.url]
  const regions = Array.from({ length: count }, (_, r) =>
    spawn(process.execPath, [launcher, ...party('region', `region-${r + 1}.m`)]),
  )
  try {
    await Promise.all(regions.map((region) => announced(region, /Waiting for the coordinator/)))
    const words = [...party('coordinate', 'coordinator.m'), '--scenarios', '0', '--method', method, '--json']
    return medianRun(RUNS, () => JSON.parse(tieline(...words)))
  } finally {
    await Promise.all(regions.map((region) => region.kill() && once(region, 'exit')))
  }
}

printHeader('Case / regions', 'Method', 'Rounds', 'Cost against local', 'Seconds', 'Local seconds', 'MB', 'Local MB')
for (const [name, file, count, method] of CASES) {
  const joint = await coordinate(file, count, method)
  const local = solve(file, `--scenarios 0 --regions ${count} --method ${method}`, { cores: Infinity })
  const gap = joint.totalCost / local.totalCost - 1
  printRow(
    ...[`${name} / ${count}`, method, joint.iterations, gap && gap.toExponential(0)],
    ...[joint, local].map(({ solveSeconds }) => solveSeconds.toFixed(2)),
    ...[joint, local].map(({ bytesExchanged }) => (bytesExchanged / 1e6).toFixed(1)),
  )
}
await server.kill()
