// The central solve, and the whole process, against native Ipopt on PGLib's typical cases of 1,000 buses and more.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { referenceRows } from '../test/support/shared.ts'
import { CENTRAL, launcher, matpower, pglib, printHeader, printRow, solve, solveByIpopt } from './support.ts'

const names = referenceRows('pglib.csv')
  .filter(({ file, buses }) => buses >= 1000 && !file.includes('__'))
  .map(({ file }) => /case(.*)\.m/.exec(file)[1])

/** The user's whole wait for the last byte, on all cores, from the start of the Node that runs npm. */
async function wholeSeconds(file: string): Promise<number> {
  const args = [launcher, 'solve', file, '--json', ...CENTRAL.split(' ')]
  const runs = []
  while (runs.length < 3) {
    const started = performance.now()
    const child = spawn(process.env.npm_node_execpath ?? process.execPath, args, {
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    let last = NaN
    child.stdout.on('data', () => (last = performance.now()))
    await once(child, 'close')
    runs.push((last - started) / 1000)
  }
  return runs.sort((a, b) => a - b)[1]
}

async function measure(file: string) {
  const result = solve(file, CENTRAL)
  const whole = await wholeSeconds(file)
  const cells = [result.solveSeconds.toFixed(2), whole.toFixed(2), result.iterations, result.megabytes.toFixed(0)]
  return { result, whole, cells }
}

printHeader(
  ...(['Case', 'Solve, s', 'Whole process, s', 'Iterations', 'MB'] as const),
  ...['Ipopt, s', 'Solve, times faster', 'Whole, times faster', 'Cost against Ipopt'],
)
const ratios = []
for (const name of names) {
  const { result, whole, cells } = await measure(pglib(name))
  const peer = solveByIpopt(pglib(name))
  if (peer.iterations === 'stopped') {
    printRow(name, ...cells, 'stopped', '', '', '')
    continue
  }
  const both = [result.solveSeconds, whole].map((seconds) => peer.solveSeconds / seconds)
  const gap = (result.totalCost / peer.totalCost - 1).toExponential(0)
  printRow(name, ...cells, peer.solveSeconds.toFixed(1), ...both.map((ratio) => ratio.toFixed(1)), gap)
  ratios.push(both)
}
printRow("MATPOWER's 13659pegase", ...(await measure(matpower('13659pegase'))).cells, '', '', '', '')
for (const [k, what] of ['The solve', 'The whole process'].entries()) {
  const own = ratios.map((both) => both[k])
  const mean = Math.exp(own.reduce((sum, ratio) => sum + Math.log(ratio), 0) / own.length)
  console.log(
    `\n${what}: ${mean.toFixed(1)} times faster by geometric mean, and ${Math.min(...own).toFixed(1)} at least.`,
  )
}
