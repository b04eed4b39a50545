import Papa from 'papaparse'
import { headingOf, shownValue, type CellValue, type Column } from './columns.ts'

/** Text that a spreadsheet would run as a formula, even after blanks. */
const FORMULA = /^\s*[=+\-@]/

/** Tab-separated, with units in the header row. Numbers keep their precision, and take the locale's decimal mark. */
export function tableText<Row>(columns: Column<Row>[], rows: Row[], locale?: string): string {
  const decimalMark = (0.5).toLocaleString(locale).includes(',') ? ',' : '.'
  const cell = (value: CellValue): string => {
    if (typeof value === 'string') return FORMULA.test(value) ? `'${value}` : value
    if (value === null || value === undefined || Number.isNaN(value)) return ''
    return Number.isFinite(value)
      ? String(Number(value.toPrecision(12))).replace('.', decimalMark)
      : cell(String(value))
  }
  const header = columns.map((column) => cell(column.stale ? `${headingOf(column)}, stale` : headingOf(column)))
  const body = rows.map((row) => columns.map((column) => cell(shownValue(column, row))))
  return Papa.unparse([header, ...body], { delimiter: '\t' })
}
