import { shownValue, type Column } from './columns.ts'

const CONDITION = /^(.+?)\s*(<=|>=|<|>|=)\s*(-?\d*\.?\d+)\s*%?$/

const OPERATORS: Record<string, (value: number, bound: number) => boolean> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
  '=': (value, bound) => Math.abs(value - bound) < 1e-9,
}

/**
 * Keeps the rows that meet every comma-separated part of the query. A part is a condition on a column
 * (`loading > 90`), or else text to find among the names and ids.
 */
export function filterRows<Row>(rows: Row[], columns: Column<Row>[], query: string): Row[] {
  const parts = query.split(',').map((part) => part.trim().toLowerCase())
  const tests = parts.filter(Boolean).map((part) => condition(columns, part) ?? textSearch(columns, part))
  return tests.length ? rows.filter((row) => tests.every((test) => test(row))) : rows
}

function condition<Row>(columns: Column<Row>[], part: string): ((row: Row) => boolean) | undefined {
  const [, name, operator, bound] = CONDITION.exec(part) ?? []
  if (!name) return undefined
  const column =
    columns.find(({ label }) => label.toLowerCase() === name) ??
    columns.find(({ label }) => label.toLowerCase().startsWith(name))
  if (!column) return undefined
  return (row) => {
    const value = shownValue(column, row)
    return typeof value === 'number' && OPERATORS[operator](value, Number(bound))
  }
}

function textSearch<Row>(columns: Column<Row>[], text: string): (row: Row) => boolean {
  const searched = columns.filter(({ unit }) => !unit)
  return (row) =>
    searched.some((column) => {
      const value = column.value(row)
      return typeof value === 'number' ? String(value) === text : value?.toLowerCase().includes(text)
    })
}
