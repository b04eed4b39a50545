import type { InputProblem, TableName } from '../../network/problems.ts'
import { quote } from '../decode-text.ts'
import { concatenate, inCell } from './concatenate.ts'
import type { Expression, Literal, LiteralRow } from './syntax.ts'
import {
  atLine,
  type Budget,
  type Matrix,
  OBJECT_COST,
  refuse,
  scalar,
  sizeOf,
  textOfCodes,
  type Value,
} from './values.ts'

interface Context {
  budget: Budget
  /** Lines mean nothing to the user when they are those of another file than the case. */
  readonly keepsLines: boolean
  /** The table of the case that is being written out, which can hold numbers only. */
  readonly table: TableName | undefined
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
  const asCells = literal.type === 'braces' || isMixedTable(literal, computed, context)
  if (literal.rows.length === 0) return budget.cellArray(0, 0)
  budget.spend(literal.numbers.length * OBJECT_COST)
  const rows = literal.rows.map(({ start, length, line }) => {
    const elements = Array.from({ length }, (_, k) => computed.get(start + k) ?? scalar(literal.numbers[start + k]))
    const row = concatenate(asCells ? elements.map(inCell) : spelled(elements, budget), 'across', budget)
    return context.keepsLines && row.kind === 'matrix' && row.rows === 1 && !row.lines?.[0]
      ? { ...row, lines: Int32Array.of(line) }
      : row
  })
  const widths = rows.map((row) => (row.kind === 'text' ? 0 : sizeOf(row).columns))
  const width = widths.find((columns) => columns > 0)
  const odd = widths.findIndex((columns) => columns > 0 && columns !== width)
  if (odd >= 0) refuse(`The row has ${widths[odd]} values where those above have ${width}.`, literal.rows[odd].line)
  return concatenate(rows, 'down', budget)
}

/** PowerModels and converters write side tables with numbers and text in one `[…]`. They are kept as cell arrays. */
function isMixedTable({ numbers, rows }: Literal, computed: Map<number, Value>, { table }: Context): boolean {
  const [place, word] = [...computed].find(([, value]) => value.kind === 'text' && value.text) ?? []
  if (place === undefined || word?.kind !== 'text') return false
  const { line } = rows.findLast(({ start }) => start <= place)!
  if (table) refuse(`The ${table} table holds the text ${quote(word.text)} where a number belongs.`, line)
  const hasNumbers = computed.size < numbers.length || [...computed.values()].some(isOneNumber)
  return hasNumbers && (rows.length > 1 || place > 0)
}

/** Among text, a number is the code of a character: `['a' 10 'b']`. */
function spelled(elements: Value[], budget: Budget): Value[] {
  if (elements[0].kind !== 'text' || !elements[0].text) return elements
  return elements.map((element) => (element.kind === 'matrix' ? textOfCodes(element, budget) : element))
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
function numericTable(literal: Literal, computed: Map<number, Value>, context: Context): Matrix {
  const { numbers, rows } = literal
  let logicals = 0
  for (const [place, value] of computed as Map<number, Matrix>) {
    numbers[place] = value.data[0]
    if (value.logical) logicals++
  }
  const isRegular = rows.every(({ length }) => length === rows[0].length)
  const width = isRegular ? (rows[0]?.length ?? 0) : commonestLength(rows)
  const table = context.budget.matrix(rows.length, width)
  if (isRegular) table.data.set(numbers)
  else table.data.fill(NaN)
  rows.forEach(({ start, length, line, decimalCommas }, row) => {
    if (!isRegular) table.data.set(numbers.subarray(start, start + Math.min(length, width)), row * width)
    const hint = decimalCommas ? ' A comma parts two values; decimals need a point.' : ''
    if (length !== width) {
      const message = `The row is too ${length < width ? 'short' : 'long'}: it has ${length} values where others have ${width}.${hint}`
      context.report({ severity: 'error', message, row: row + 1, line })
    } else if (decimalCommas) {
      context.report({ severity: 'warning', message: `The row mixes spaces and commas.${hint}`, row: row + 1, line })
    }
  })
  return {
    ...table,
    ...(context.keepsLines && { lines: new Int32Array(rows.map((row) => row.line)) }),
    logical: logicals > 0 && logicals === numbers.length,
  }
}

function commonestLength(rows: LiteralRow[]): number {
  const counts = new Map<number, number>()
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0]
}
