import { jointTables } from './operator-tables.ts'
import { comparisonRowsTable, reportOf, type ReportTable } from '../../src-solver/index.ts'
import { branchTable, busTable, dcLineTable, generatorTable, tieTable } from './network-tables.ts'
import type { ExportedRun } from './run.ts'
import { convergenceTable, scenarioTable, scenarioValueTable } from './study-tables.ts'
import { settingsTable, summaryTable } from './summary-tables.ts'

/** Every table of the run, in the order of the workbook's sheets. */
export function runTables(run: ExportedRun): ReportTable[] {
  const { result } = run
  if (result.operators) return jointTables(result)
  return [
    summaryTable(run),
    settingsTable(run),
    ...(result.buses.length ? scheduleTables(run) : []),
    ...reportOf(result, run.powerCase).tables,
    scenarioTable(result),
    scenarioValueTable(result),
    convergenceTable(result),
  ].filter((table) => table !== undefined)
}

function scheduleTables({ powerCase, result }: ExportedRun): ReportTable[] {
  const { columns, figures } = reportOf(result).comparison
  return [
    comparisonRowsTable(columns, figures),
    busTable(powerCase, result),
    generatorTable(powerCase, result),
    branchTable(result, powerCase),
    tieTable(result, powerCase),
    dcLineTable(result, powerCase),
  ]
}
