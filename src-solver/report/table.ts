import { withUnit, type Unit } from './format.ts'

/** A number whose unit is its row's, in a table whose columns have none. */
export interface Quantity {
  value: number | null
  unit: Unit
}

export type Cell = string | number | Quantity | null

export interface Column {
  label: string
  /** Absent for text, for identifiers and for numbers of no fixed size, such as residuals. */
  unit?: Unit
}

/** A table of results, before it is drawn in a terminal or written to a file. */
export interface ReportTable {
  title: string
  columns: Column[]
  rows: Cell[][]
}

export type ColumnOf<Item> = [label: string, cell: (item: Item, index: number) => Cell | undefined, unit?: Unit]

export function tableOf<Item>(title: string, items: Item[], columns: (ColumnOf<Item> | false)[]): ReportTable {
  const shown = columns.filter((column) => column !== false)
  return {
    title,
    columns: shown.map(([label, , unit]) => ({ label, unit })),
    rows: items.map((item, index) => shown.map(([, cell]) => cell(item, index) ?? null)),
  }
}

export function heading({ label, unit }: Column): string {
  return withUnit(label, unit)
}

/** A cell's content with the unit that applies to it. */
export function resolveCell(cell: Cell, column: Column): { value: string | number | null; unit?: Unit } {
  return typeof cell === 'object' && cell !== null ? cell : { value: cell, unit: column.unit }
}
