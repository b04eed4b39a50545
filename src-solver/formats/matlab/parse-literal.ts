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
  for (scanner.skipBlanks(); !scanner.take(closer); scanner.skipBlanks()) {
    if (scanner.take(';') || scanner.take('\n')) continue
    if (scanner.peek() === '' || startsStatement(scanner)) {
      refuse(`The table that opens here has no closing "${closer}" before line ${scanner.line}.`, opened)
    }
    if (!elements.readPlainRows()) elements.readRow()
  }
  const { numbers, count, computed, rows } = elements
  return { type, numbers: numbers.subarray(0, count), computed, rows }
}

/** From this many numbers, a table's size is estimated from the length of its text. */
const SAMPLED_NUMBERS = 1024
const ASSIGNMENT = /[A-Za-z][\w.]*[ \t]*=(?!=)/y

function startsStatement(scanner: Scanner): boolean {
  return scanner.peek() > '9' && scanner.look(ASSIGNMENT) !== undefined
}

class Elements {
  numbers = new Float64Array(4)
  count = 0
  readonly computed = new Map<number, Expression>()
  readonly rows: LiteralRow[] = []
  private readonly scanner: Scanner
  private readonly opening: number
  private readonly closer: string
  private readonly parseElement: () => Expression

  constructor(scanner: Scanner, closer: string, parseElement: () => Expression) {
    this.scanner = scanner
    this.opening = scanner.at
    this.closer = closer
    this.parseElement = parseElement
  }

  readRow(): void {
    const { scanner } = this
    const { line } = scanner
    const start = this.count
    let spaces = false
    let bareCommas = false
    for (;;) {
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
    this.rows.push({ start, length: this.count - start, line, decimalCommas: spaces && bareCommas })
    scanner.count()
  }

  /** Nearly all of a case is rows of numbers with blanks between them. This takes a run of those, and tells if there was one. */
  readPlainRows(): boolean {
    const { scanner, rows } = this
    const { text } = scanner
    const before = rows.length
    for (let start = this.count; this.readPlainRow(); start = this.count) {
      rows.push({ start, length: this.count - start, line: scanner.line, decimalCommas: false })
      scanner.count()
      if (text.charCodeAt(scanner.at) === 59) scanner.at++
      if (text.charCodeAt(scanner.at) !== 10) break
      scanner.at++
      scanner.line++
    }
    return rows.length > before
  }

  /**
   * Reads such a row as `readRow` would, in one loop that the compiler takes up early. It must end in a semicolon, a
   * comment or the line's end. Any other row, or one for which there is no room, is left as it was.
   */
  private readPlainRow(): boolean {
    const { numbers, scanner } = this
    const { text } = scanner
    let { count } = this
    let { at } = scanner
    for (let code = text.charCodeAt(at), end = -1; ;) {
      while (code === 32 || code === 9) code = text.charCodeAt(++at)
      if (end >= 0 && (code === 59 || code === 10 || code === 37)) break
      if (at === end || count === numbers.length) return false
      const sign = code === 45 ? -1 : 1
      if (sign < 0) code = text.charCodeAt(++at)
      const start = at
      let mantissa = 0
      let point = -1
      for (; (code >= 48 && code <= 57) || (code === 46 && point < 0 && at > start); code = text.charCodeAt(++at)) {
        if (code === 46) point = at
        else mantissa = mantissa * 10 + (code - 48)
      }
      if (at === start) return false
      let value = mantissa / POWERS_OF_TEN[point < 0 || at - start > EXACT_DIGITS ? 0 : at - point - 1]
      if (code === 101 || at - start > EXACT_DIGITS) {
        at = endOfExponent(text, at)
        code = text.charCodeAt(at)
        value = Number(text.slice(start, at))
      }
      numbers[count++] = sign * value
      end = at
    }
    this.count = count
    scanner.at = at
    return true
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
    const { count, opening } = this
    const { text, at } = this.scanner
    const expected =
      count === SAMPLED_NUMBERS ? (count * (text.indexOf(this.closer, at) - opening)) / (at - opening) : 0
    const larger = new Float64Array(Math.min(Math.max(2 * count, Math.ceil(1.1 * expected)), LIMITS.matrixCells))
    larger.set(this.numbers)
    this.numbers = larger
  }
}

const EXPONENT = /e[+-]?\d+/y

function endOfExponent(text: string, at: number): number {
  EXPONENT.lastIndex = at
  return EXPONENT.test(text) ? EXPONENT.lastIndex : at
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
