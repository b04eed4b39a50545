import { useMemo, type ReactNode } from 'react'
import { formatResidual, formatValue, NO_VALUE } from '../../src-solver/report/format.ts'
import { elementName } from '../../src-solver/report/names.ts'
import { resolveCell, type Cell, type ReportTable } from '../../src-solver/report/table.ts'
import type { ElementRef } from '../state/store.ts'
import type { Column } from './columns.ts'
import { TableCard, type TableCardProps } from './DataTable.tsx'

export const SELECTION_NOTE = 'Double-click a row, or press Enter, to see it on the diagram.'

interface ReportCardProps extends Omit<TableCardProps<Cell[]>, 'title' | 'columns' | 'rows'> {
  table: ReportTable
  /** Shows every small number with two digits, where it would round to zero. */
  precise?: boolean
}

/** One of the tables that the terminal and the workbook show too. */
export function ReportCard({ table, precise = false, ...rest }: ReportCardProps): ReactNode {
  const columns = useMemo(() => columnsOf(table, precise), [table, precise])
  return <TableCard title={table.title} columns={columns} rows={table.rows} {...rest} />
}

/** For a table of limits, whose rows start with the name of one of `elements`. */
export function byElementName(elements: ElementRef[]): (row: Cell[]) => ElementRef {
  const named = new Map<Cell, ElementRef>(elements.map((element) => [elementName(element), element]))
  return ([name]) => named.get(name)!
}

function columnsOf({ columns, rows }: ReportTable, precise: boolean): Column<Cell[]>[] {
  return columns.map((column, index) => {
    const [, label, symbol] = /^(.*?)(?: \((.*)\))?$/.exec(column.label)!
    const cells = rows.map((row) => row[index])
    const holdsQuantities = cells.some((cell) => typeof cell === 'object' && cell !== null)
    const longestText = cells.reduce<number>(
      (most, cell) => Math.max(most, typeof cell === 'string' ? cell.length : 0),
      0,
    )
    return {
      label,
      symbol,
      unit: column.unit ?? (holdsQuantities ? 'count' : undefined),
      letters: Math.max(longestText, 0.85 * (symbol?.length ?? 0)),
      value: (row) => resolveCell(row[index], column).value,
      text: (row) => textOf(resolveCell(row[index], column), precise || holdsQuantities),
    }
  })
}

function textOf({ value, unit }: ReturnType<typeof resolveCell>, keepSmall: boolean): string {
  if (typeof value !== 'number' || !unit) return String(value ?? NO_VALUE)
  const text = formatValue(value, unit)
  // A limit that must give by 0.003 MW does not give by 0.00.
  return keepSmall && Math.abs(value) > 1e-9 && Number(text) === 0 ? formatResidual(value) : text
}
