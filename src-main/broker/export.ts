import type { PowerCase } from '../../src-solver/network/case.ts'
import type { JointResult } from '../../src-solver/operators/joint-result.ts'
import { OWN_UNAVAILABLE, type OwnResult } from '../../src-solver/operators/own-result.ts'
import {
  boundaryBusTable,
  dcTieTable,
  jointSummaryTable,
  ownSummaryTable,
  ownTotalsTable,
  shareTable,
  tieFlowTable,
  totalsTable,
  unavailableTable,
} from '../../src-solver/operators/tables.ts'
import { bindingLimitTable, disagreementTable } from '../../src-solver/report/result-tables.ts'
import { tableOf, type ReportTable } from '../../src-solver/report/table.ts'
import type { TableFormat } from '../api/operators-contract.ts'
import { csvArchive } from '../export/csv.ts'
import { branchTable, busTable, dcLineTable, generatorTable } from '../export/network-tables.ts'
import { workbook } from '../export/workbook.ts'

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
  ]
}

export function jointTables(result: JointResult): ReportTable[] {
  return [
    jointSummaryTable(result),
    ...(result.status === 'optimal' ? [totalsTable(result), unavailableTable(result)] : []),
    ...[shareTable, tieFlowTable, dcTieTable, boundaryBusTable].map((table) => table(result)),
    disagreementTable(result.disagreements),
    tableOf('Convergence', result.convergence.rounds, [
      ['Round or iteration', ({ round }) => round],
      ['Cost of the iterate', ({ cost }) => cost, '$/h'],
      ['Primal residual (MW)', ({ primalResidual }) => primalResidual],
      ['Dual residual', ({ dualResidual }) => dualResidual],
    ]),
  ]
}

export async function tableFile(format: TableFormat, tables: ReportTable[]): Promise<Uint8Array> {
  const filled = tables.filter(({ rows }) => rows.length > 0)
  return format === 'xlsx' ? workbook(filled) : csvArchive(filled)
}

function withoutUnknownColumns({ title, columns, rows }: ReportTable): ReportTable {
  const isKnown = (_: unknown, column: number): boolean => !rows.every((row) => Number.isNaN(row[column]))
  return { title, columns: columns.filter(isKnown), rows: rows.map((row) => row.filter(isKnown)) }
}
