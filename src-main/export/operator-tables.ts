import {
  bindingLimitTable,
  each,
  entryTable,
  METHOD_NAMES,
  OWN_UNAVAILABLE,
  ownSummaryTable,
  ownTotalsTable,
  ownViolationTable,
  reportOf,
  STATUS_NAMES,
  tableOf,
  type Entry,
  type OwnResult,
  type PowerCase,
  type ReportTable,
  type StudyResult,
} from '../../src-solver/index.ts'
import { branchTable, busTable, dcLineTable, generatorTable } from './network-tables.ts'

/** `powerCase` has the region's units in the rows of the whole case. */
export function ownTables(powerCase: PowerCase, result: OwnResult): ReportTable[] {
  return [
    ownSummaryTable(result, OWN_UNAVAILABLE),
    ownTotalsTable(result),
    withoutUnknownColumns(busTable(powerCase, result)),
    generatorTable(powerCase, result),
    branchTable(result),
    dcLineTable(result),
    bindingLimitTable(result.bindingLimits),
    ownViolationTable(result),
  ]
}

export function jointTables(result: StudyResult): ReportTable[] {
  const summary: Entry[] = [
    ['Study', result.operators!.study],
    ['Status', STATUS_NAMES[result.status]],
    ['Cause', result.message],
    ['Method', METHOD_NAMES[result.method]],
    [result.method === 'admm' ? 'Rounds' : 'Iterations', result.iterations, 'count'],
    ['Tie mismatch (MW)', result.status === 'optimal' ? result.tieMismatchMw : null],
    ['Bytes exchanged', result.bytesExchanged, 'count'],
    ...each('Warning', result.warnings),
  ]
  return [
    entryTable('Summary', summary, 'Figure'),
    ...reportOf(result).tables,
    tableOf('Convergence', result.convergence.rounds, [
      ['Round or iteration', ({ round }) => round],
      ['Cost of the iterate', ({ cost }) => cost, '$/h'],
      ['Primal residual (MW)', ({ primalResidual }) => primalResidual],
      ['Dual residual', ({ dualResidual }) => dualResidual],
    ]),
  ]
}

function withoutUnknownColumns({ title, columns, rows }: ReportTable): ReportTable {
  const isKnown = (_: unknown, column: number): boolean => !rows.every((row) => Number.isNaN(row[column]))
  return { title, columns: columns.filter(isKnown), rows: rows.map((row) => row.filter(isKnown)) }
}
