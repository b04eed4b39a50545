import { quote } from '../decode-text.ts'
import { grouped, LIMITS } from '../limits.ts'
import { refuse } from './values.ts'

const NAME = /[A-Za-z]\w{0,254}/y
/** Up to so many, a number's digits and its power of ten are exact, so their quotient is correctly rounded. */
export const EXACT_DIGITS = 15
export const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`))
/** `#` opens a comment in Octave, but a pasted `#N/A` must not hide its row. */
const SPREADSHEET_ERROR = /#(?:N\/A|DIV\/0!|(?:REF|VALUE|NUM|NULL)!|NAME\?)/y
const LONG_TEXT = 1e6
const EXPONENT = /[eEdD][+-]?\d+/y

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57
}

/** Space, tab, form feed, and the no-break space that comes with text pasted from a page. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 12 || code === 160
}

/** A position in MATLAB source whose lines end in `\n`. */
export class Scanner {
  readonly text: string
  at = 0
  line = 1
  private depth = 0
  private terms = 0

  constructor(text: string) {
    // Node keeps a long decoded text outside V8's heap, where reading a character takes five times as long. This copies it in.
    this.text = text.length < LONG_TEXT ? text : [text.slice(0, 1), text.slice(1)].join('')
  }

  /** The character `ahead` of the position; empty at the end of the file. */
  peek(ahead = 0): string {
    return this.text.charAt(this.at + ahead)
  }

  take(symbol: string): boolean {
    if (!this.text.startsWith(symbol, this.at)) return false
    this.at += symbol.length
    if (symbol === '\n') this.line++
    return true
  }

  expect(symbol: string): void {
    this.skipBlanks()
    if (!this.take(symbol)) this.unexpected(`"${symbol}"`)
  }

  /** What a sticky pattern matches here, without moving. */
  look(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at
    return pattern.exec(this.text)?.[0]
  }

  lookName(): string | undefined {
    return this.look(NAME)
  }

  name(): string {
    this.skipBlanks()
    const name = this.lookName() ?? this.unexpected('a name')
    this.at += name.length
    return name
  }

  /** Skips spaces, comments and `...` continuations, but not the end of a line. Tells whether there were any. */
  skipBlanks(): boolean {
    const start = this.at
    for (;;) {
      const code = this.text.charCodeAt(this.at)
      if (isBlank(code)) this.at++
      else if (code === 37 || (code === 35 && !this.look(SPREADSHEET_ERROR))) this.skipComment()
      else if (code === 46 && this.take('...')) {
        this.restOfLine()
        this.take('\n')
      } else return this.at > start
    }
  }

  restOfLine(): string {
    const start = this.at
    const end = this.text.indexOf('\n', start)
    this.at = end < 0 ? this.text.length : end
    return this.text.slice(start, this.at)
  }

  /** An unsigned number, or NaN without moving where there is none. */
  number(): number {
    const { text, at: start } = this
    let at = start
    let mantissa = 0
    let decimals = 0
    for (; isDigit(text.charCodeAt(at)); at++) mantissa = mantissa * 10 + (text.charCodeAt(at) - 48)
    let digits = at - start
    if (text.charCodeAt(at) === 46 && !this.dotIsOperator(at)) {
      for (at++; isDigit(text.charCodeAt(at)); at++, decimals++) mantissa = mantissa * 10 + (text.charCodeAt(at) - 48)
      digits += decimals
    }
    if (digits === 0) return NaN
    this.at = at
    const exponent = text.charCodeAt(at) > 64 ? this.look(EXPONENT) : undefined
    if (!exponent && digits <= EXACT_DIGITS) return mantissa / POWERS_OF_TEN[decimals]
    this.at += exponent?.length ?? 0
    return Number(`${text.slice(start, at)}e${exponent?.slice(1) ?? 0}`)
  }

  /** Text in the quotes that open here; a doubled quote stands for one. */
  quoted(): string {
    const mark = this.peek()
    const start = ++this.at
    for (; this.peek() !== mark || this.peek(1) === mark; this.at += this.peek() === mark ? 2 : 1) {
      if (this.peek() === '\n' || this.peek() === '') this.fail(`The closing ${mark} is missing.`)
    }
    return this.text.slice(start, this.at++).replaceAll(mark + mark, mark)
  }

  /** Counts a row or a term, by the objects that it takes in memory. */
  count(objects = 1): void {
    this.terms += objects
    if (this.terms > LIMITS.terms) this.fail(`The file has more than ${grouped(LIMITS.terms)} rows, names and terms.`)
  }

  nested<T>(parse: () => T): T {
    this.checkNesting(++this.depth)
    const parsed = parse()
    this.depth--
    return parsed
  }

  checkNesting(depth: number): void {
    if (depth > LIMITS.nesting) this.fail(`Brackets or blocks are nested more than ${LIMITS.nesting} deep.`)
  }

  /** Names up to `closer`, with or without commas. */
  names(closer: string): string[] {
    const names: string[] = []
    for (this.skipBlanks(); !this.take(closer); this.skipBlanks()) {
      this.count()
      if (!this.take(',')) names.push(this.take('~') ? '~' : this.name())
    }
    return names
  }

  fail(message: string): never {
    refuse(message, this.line)
  }

  unexpected(wanted: string): never {
    const word = this.look(/\S{1,20}/uy)
    const code = this.text.codePointAt(this.at) ?? 32
    const unusual = code > 126 || code < 32 ? ` (character U+${code.toString(16).toUpperCase().padStart(4, '0')})` : ''
    const found = word ? quote(word) + unusual : `the end of the ${this.peek() ? 'line' : 'file'}`
    this.fail(`Expected ${wanted} but found ${found}.`)
  }

  /** In `2./x` and `2...` the dot is not a decimal point. */
  private dotIsOperator(at: number): boolean {
    const next = this.text.charCodeAt(at + 1)
    return next === 42 || next === 47 || next === 94 || (next === 46 && this.text.charCodeAt(at + 3) !== 46)
  }

  /** `%{` and `%}`, each alone on its line, enclose a block; blocks nest. */
  private skipComment(): void {
    const opened = this.line
    const comment = this.restOfLine()
    if (comment[1] !== '{') return
    const lineStart = this.text.lastIndexOf('\n', this.at - 1) + 1
    if (!/^\s*[%#]\{\s*$/.test(this.text.slice(lineStart, this.at))) return
    for (let depth = 1; depth > 0;) {
      if (!this.take('\n')) refuse('The block comment that opens here has no closing %}.', opened)
      const mark = this.restOfLine().trim()
      if (mark === '%{' || mark === '#{') depth++
      if (mark === '%}' || mark === '#}') depth--
    }
  }
}
