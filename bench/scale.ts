// The largest grids: what a second core gives, and ten copies of 10000_goc beside one.
import { CENTRAL, pglib, printHeader, printRow, solve, tenCopies } from './support.ts'

const one = pglib('10000_goc')
const ten = tenCopies()

const ALL_CORES = { cores: Infinity }
const deterministic = solve(one, CENTRAL)
const paper = solve(one, '--method central --no-evaluate', ALL_CORES)
const rows = [
  ['Deterministic, central, one core', deterministic, deterministic],
  [
    'In 2 regions by `newton`, two cores',
    solve(one, '--scenarios 0 --method newton --regions 2', ALL_CORES),
    deterministic,
  ],
  ['Ten copies, central, one core', solve(ten, CENTRAL, { runs: 1 }), deterministic],
  ["The paper's model, central", paper, paper],
  ['In its default regions by `newton`', solve(one, '--no-evaluate', ALL_CORES), paper],
]
printHeader('10000_goc', 'Seconds', 'Times the central solve', 'Iterations', 'MB')
for (const [name, { solveSeconds, iterations, megabytes }, central] of rows) {
  const ratio = solveSeconds / central.solveSeconds
  printRow(name, solveSeconds.toFixed(2), ratio.toFixed(2), iterations, megabytes.toFixed(0))
}
