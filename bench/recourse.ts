// How the two-stage model's time grows with the grid and with the scenarios kept. The time includes the baseline.
import { CENTRAL, matpower, pglib, printHeader, printRow, solve } from './support.ts'

printHeader('Case', 'Scenarios', 'Seconds', 'Iterations', 'ms an iteration a state', 'Times the deterministic solve')
for (const [name, file, counts] of [
  ['1354_pegase', pglib('1354_pegase'), [10]],
  ['118_ieee', pglib('118_ieee'), [5, 10, 20, 50]],
  ['case118', matpower('118'), [5, 10, 20, 50]],
]) {
  const deterministic = solve(file, CENTRAL).solveSeconds
  for (const count of counts) {
    const { solveSeconds, iterations } = solve(file, `--method central --model recourse --no-evaluate --keep ${count}`)
    const perState = (1000 * solveSeconds) / iterations / (count + 1)
    printRow(
      name,
      count,
      solveSeconds.toFixed(2),
      iterations,
      perState.toFixed(2),
      (solveSeconds / deterministic).toFixed(1),
    )
  }
}
