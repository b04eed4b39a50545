// The central solve against native Ipopt, on PGLib's typical cases of 1,000 buses and more.
import { referenceRows } from '../test/support/shared.ts'
import { CENTRAL, matpower, pglib, printHeader, printRow, solve, solveByIpopt } from './support.ts'

const names = referenceRows('pglib.csv')
  .filter(({ file, buses }) => buses >= 1000 && !file.includes('__'))
  .map(({ file }) => /case(.*)\.m/.exec(file)[1])

const ours = (result) => {
  const perBus = (1e6 * result.solveSeconds) / result.iterations / result.buses.length
  return [result.solveSeconds.toFixed(2), result.iterations, perBus.toFixed(1), result.megabytes.toFixed(0)]
}

printHeader(
  'Case',
  'Seconds',
  'Iterations',
  'µs an iteration a bus',
  'MB',
  'Ipopt seconds',
  'Ipopt iterations',
  'Times faster',
  'Cost against Ipopt',
)
const ratios = names.map((name) => {
  const result = solve(pglib(name), CENTRAL)
  const peer = solveByIpopt(pglib(name))
  const ratio = peer.solveSeconds / result.solveSeconds
  printRow(
    name,
    ...ours(result),
    peer.solveSeconds.toFixed(1),
    peer.iterations,
    ratio.toFixed(1),
    peer.totalCost ? (result.totalCost / peer.totalCost - 1).toExponential(0) : '',
  )
  return ratio
})
printRow("MATPOWER's 13659pegase", ...ours(solve(matpower('13659pegase'), CENTRAL)), '', '', '', '')
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length)
console.log(`\nGeometric mean: ${mean.toFixed(1)} times faster. Least: ${Math.min(...ratios).toFixed(1)}.`)
