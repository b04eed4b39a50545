import type { InputProblem } from '../../network/problems.ts'
import { concatenate, inCell } from './concatenate.ts'
import type { Expression, Literal, LiteralRow } from './syntax.ts'
import { atLine, type Budget, type Matrix, OBJECT_COST, refuse, scalar, sizeOf, type Value } from './values.ts'

interface Context {
  budget: Budget
  evaluate(expression: Expression): Value
  /** Notes a fault in a row and goes on, so that the user hears of them all. */
  report(problem: InputProblem): void
}

export function evaluateLiteral(literal: Literal, context: Context): Value {
  const { budget } = context
  const computed = evaluateElements(literal, context)
  if (literal.type === 'brackets' && [...computed.values()].every(isOneNumber)) {
    return numericTable(literal, computed, context)
  }
  if (literal.rows.length === 0) return budget.cellArray(0, 0)
  budget.spend(literal.numbers.length * OBJECT_COST)
  const rows = literal.rows.map(({ start, length, line }) => {
    const elements = Array.from({ length }, (_, k) => computed.get(start + k) ?? scalar(literal.numbers[start + k]))
    const row = concatenate(literal.type === 'braces' ? elements.map(inCell) : elements, 'across', budget)
    return row.kind === 'matrix' && row.rows === 1 && !row.lines?.[0] ? { ...row, lines: Int32Array.of(line) } : row
  })
  const widths = rows.map((row) => (row.kind === 'text' ? 0 : sizeOf(row).columns))
  const width = widths.find((columns) => columns > 0)
  const odd = widths.findIndex((columns) => columns > 0 && columns !== width)
  if (odd >= 0) refuse(`The row has ${widths[odd]} values where those above have ${width}.`, literal.rows[odd].line)
  return concatenate(rows, 'down', budget)
}

function evaluateElements(literal: Literal, context: Context): Map<number, Value> {
  const values = new Map<number, Value>()
  let row = 0
  for (const [place, expression] of literal.computed) {
    while (place >= literal.rows[row].start + literal.rows[row].length) row++
    values.set(
      place,
      atLine(literal.rows[row].line, () => context.evaluate(expression)),
    )
  }
  return values
}

function isOneNumber(value: Value): value is Matrix {
  return value.kind === 'matrix' && value.data.length === 1
}

/** A row of the wrong length is reported, then cut or filled with NaN. */
function numericTable(literal: Literal, computed: Map<number, Value>, { budget, report }: Context): Matrix {
  const { numbers, rows } = literal
  let logicals = 0
  for (const [place, value] of computed as Map<number, Matrix>) {
    numbers[place] = value.data[0]
    if (value.logical) logicals++
  }
  const width = commonestLength(rows)
  const table = budget.matrix(rows.length, width)
  table.data.fill(NaN)
  rows.forEach(({ start, length, line, decimalCommas }, row) => {
    table.data.set(numbers.subarray(start, start + Math.min(length, width)), row * width)
    const hint = decimalCommas ? ' A comma parts two values; decimals need a point.' : ''
    if (length !== width) {
      const message = `The row is too ${length < width ? 'short' : 'long'}: it has ${length} values where others have ${width}.${hint}`
      report({ severity: 'error', message, row: row + 1, line })
    } else if (decimalCommas) {
      report({ severity: 'warning', message: `The row mixes spaces and commas.${hint}`, row: row + 1, line })
    }
  })
  return {
    ...table,
    lines: Int32Array.from(rows, (row) => row.line),
    logical: logicals > 0 && logicals === numbers.length,
  }
}

function commonestLength(rows: LiteralRow[]): number {
  const counts = new Map<number, number>()
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0
}
