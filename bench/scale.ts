// The largest grids: what a second core gives, and ten copies of 10000_goc beside one.
import { CENTRAL, pglib, printHeader, printRow, solveOnce, tenCopies } from './support.ts'

/** A core's speed changes from one second to the next, which only a long run averages out. So the rows take turns. */
const ROUNDS = 5

const one = pglib('10000_goc')
const rowOf = (name: string, file: string, flags: string, cores: number) => ({ name, file, flags, cores, runs: [] })
const deterministic = rowOf('Deterministic, central, one core', one, CENTRAL, 1)
const two = rowOf('In 2 regions by `newton`, two cores', one, '--scenarios 0 --method newton --regions 2', Infinity)
const ten = rowOf('Ten copies, central, one core', tenCopies(), CENTRAL, 1)
const paper = rowOf("The paper's model, central", one, '--method central --no-evaluate', Infinity)
const regional = rowOf('In its default regions by `newton`', one, '--no-evaluate', Infinity)

for (let round = 0; round < ROUNDS; round++) {
  for (const { file, flags, cores, runs } of [
    deterministic,
    two,
    paper,
    regional,
    deterministic,
    two,
    ten,
    deterministic,
    two,
    paper,
    regional,
  ]) {
    const { solveSeconds, iterations, megabytes } = solveOnce(file, flags, { cores })
    runs.push({ solveSeconds, iterations, megabytes })
  }
}

const secondsOf = ({ runs }): number => runs.reduce((sum, run) => sum + run.solveSeconds, 0) / runs.length
printHeader('10000_goc', 'Mean seconds', 'Times the central solve', 'Iterations', 'Most MB')
for (const row of [deterministic, two, ten, paper, regional]) {
  const ratio = secondsOf(row) / secondsOf([paper, regional].includes(row) ? paper : deterministic)
  const megabytes = Math.max(...row.runs.map((run) => run.megabytes))
  printRow(row.name, secondsOf(row).toFixed(2), ratio.toFixed(2), row.runs[0].iterations, megabytes.toFixed(0))
}
