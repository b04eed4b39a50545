import { comparisonTable } from '../../src-solver/report/comparison.ts'
import {
  bindingLimitTable,
  comparisonRowsTable,
  disagreementTable,
  exchangeTable,
  frontierTable,
  outOfSampleTable,
  regionTable,
  relaxationTable,
  violationTable,
} from '../../src-solver/report/result-tables.ts'
import type { ReportTable } from '../../src-solver/report/table.ts'
import { branchTable, busTable, dcLineTable, generatorTable, tieTable } from './network-tables.ts'
import type { ExportedRun } from './run.ts'
import { convergenceTable, scenarioTable, scenarioValueTable, stateTable } from './study-tables.ts'
import { settingsTable, summaryTable } from './summary-tables.ts'

/** Every table that the run has rows for, in the order of the workbook's sheets. */
export function runTables(run: ExportedRun): ReportTable[] {
  const { result } = run
  return [
    summaryTable(run),
    settingsTable(run),
    ...(result.status === 'optimal' ? scheduleTables(run) : []),
    relaxationTable(result.relaxations),
    disagreementTable(result.disagreements),
    scenarioTable(result),
    scenarioValueTable(result),
    convergenceTable(result),
  ]
    .filter((table) => table !== undefined)
    .filter(({ rows }) => rows.length > 0)
}

function scheduleTables({ powerCase, result }: ExportedRun): (ReportTable | undefined)[] {
  const { columns, figures, generators } = comparisonTable(result)
  const { evaluation, outOfSample, frontier } = result
  const judged = outOfSample ?? evaluation
  return [
    comparisonRowsTable(columns, [...figures, ...generators]),
    busTable(powerCase, result),
    generatorTable(powerCase, result),
    branchTable(result),
    tieTable(result),
    dcLineTable(result),
    regionTable(result),
    exchangeTable(result),
    bindingLimitTable(result.bindingLimits),
    outOfSample && outOfSampleTable(outOfSample),
    judged && violationTable(outOfSample ? 'Violations out of sample' : 'Violations', judged),
    frontier && frontierTable(frontier),
    stateTable(result),
  ]
}
