import { grouped, LIMITS } from '../limits.ts'
import { EXACT_DIGITS, isBlank, isDigit, POWERS_OF_TEN, type Scanner } from './scanner.ts'
import type { Expression, Literal, LiteralRow } from './syntax.ts'
import { refuse } from './values.ts'

/** The rest of a `[…]` or `{…}` whose opening bracket has been taken. */
export function parseLiteral(scanner: Scanner, type: Literal['type'], parseElement: () => Expression): Literal {
  const closer = type === 'brackets' ? ']' : '}'
  const opened = scanner.line
  scanner.count(8)
  const elements = new Elements(scanner, closer, parseElement)
  const rows: LiteralRow[] = []
  for (scanner.skipBlanks(); !scanner.take(closer); scanner.skipBlanks()) {
    if (scanner.take(';') || scanner.take('\n')) continue
    if (scanner.peek() === '' || startsStatement(scanner)) {
      refuse(`The table that opens here has no closing "${closer}" before line ${scanner.line}.`, opened)
    }
    rows.push(elements.readRow())
    scanner.count()
  }
  return { type, numbers: elements.numbers.subarray(0, elements.count), computed: elements.computed, rows }
}

const ASSIGNMENT = /[A-Za-z][\w.]*[ \t]*=(?!=)/y

function startsStatement(scanner: Scanner): boolean {
  return scanner.peek() > '9' && scanner.look(ASSIGNMENT) !== undefined
}

class Elements {
  numbers = new Float64Array(4)
  count = 0
  readonly computed = new Map<number, Expression>()
  private readonly scanner: Scanner
  private readonly closer: string
  private readonly parseElement: () => Expression

  constructor(scanner: Scanner, closer: string, parseElement: () => Expression) {
    this.scanner = scanner
    this.closer = closer
    this.parseElement = parseElement
  }

  readRow(): LiteralRow {
    const { scanner } = this
    const { line } = scanner
    const start = this.count
    let spaces = false
    let bareCommas = false
    for (;;) {
      spaces = this.readPlainRun() || spaces
      this.readElement()
      const spaced = scanner.skipBlanks()
      const comma = scanner.peek() === ','
      if (comma) {
        scanner.at++
        if (!scanner.skipBlanks() && !spaced && isDigit(scanner.text.charCodeAt(scanner.at))) bareCommas = true
      }
      const next = scanner.peek()
      if (next === ';' || next === '\n' || next === this.closer || next === '') break
      if (!comma && !spaced) scanner.unexpected(`a space, a comma or "${this.closer}"`)
      spaces ||= !comma
    }
    return { start, length: this.count - start, line, decimalCommas: spaces && bareCommas }
  }

  /**
   * Nearly all of a case is short numbers with blanks and another number after them. This takes a run of those in one loop,
   * as `Scanner.number` would, and tells whether there were any.
   */
  private readPlainRun(): boolean {
    const { numbers, scanner } = this
    const { text } = scanner
    const first = this.count
    let { at } = scanner
    while (this.count < numbers.length) {
      const negative = text.charCodeAt(at) === 45
      const start = negative ? ++at : at
      let mantissa = 0
      let point = -1
      let code = text.charCodeAt(at)
      for (; (code >= 48 && code <= 57) || (code === 46 && point < 0 && at > start); code = text.charCodeAt(++at)) {
        if (code === 46) point = at
        else mantissa = mantissa * 10 + (code - 48)
      }
      const end = at
      while (code === 32 || code === 9) code = text.charCodeAt(++at)
      if (code === 45) code = text.charCodeAt(at + 1)
      if (end === start || end - start > EXACT_DIGITS || at === end || !(code >= 48 && code <= 57)) break
      const value = point < 0 ? mantissa : mantissa / POWERS_OF_TEN[end - point - 1]
      numbers[this.count++] = negative ? -value : value
      scanner.at = at
    }
    return this.count > first
  }

  private readElement(): void {
    if (this.count === this.numbers.length) this.grow()
    const value = plainNumber(this.scanner)
    if (Number.isNaN(value)) this.computed.set(this.count, this.parseElement())
    this.numbers[this.count++] = value
  }

  private grow(): void {
    if (this.count >= LIMITS.matrixCells) {
      this.scanner.fail(`The table is too large: the limit is ${grouped(LIMITS.matrixCells)} cells.`)
    }
    const larger = new Float64Array(Math.min(2 * this.count, LIMITS.matrixCells))
    larger.set(this.numbers)
    this.numbers = larger
  }
}

/** A signed number that is a whole element. Otherwise NaN, and the position stays. */
function plainNumber(scanner: Scanner): number {
  const start = scanner.at
  const negative = scanner.text.charCodeAt(start) === 45
  if (negative) scanner.at++
  const value = scanner.number()
  if (!Number.isNaN(value) && endsElement(scanner.text, scanner.at)) return negative ? -value : value
  scanner.at = start
  return NaN
}

/** `1 -2` is two elements; `1 - 2` and `1-2` are one. */
function endsElement(text: string, end: number): boolean {
  let at = end
  while (isBlank(text.charCodeAt(at))) at++
  const code = text.charCodeAt(at)
  if (isDigit(code)) return true
  if (code === 45) return at > end && isDigit(text.charCodeAt(at + 1))
  return ',;\n]}%'.includes(text.charAt(at))
}
