import Papa from 'papaparse'
import { InputError } from '../../network/problems.ts'
import { decodeText, startsWithBytes } from '../decode-text.ts'
import { checkLines, LIMITS } from '../limits.ts'
import { checkFileSize, OLD_OFFICE_MARK, ZIP_MARK } from '../recognise.ts'

/** Trimmed text, or a number where a workbook stores one. An empty cell is ''. */
export type Cell = string | number

export interface Row {
  /** Without the empty cells at its end. */
  cells: Cell[]
  line: number
}

/** A workbook's sheet, or a text file as one delimiter splits it. */
export interface Sheet {
  name?: string
  delimiter?: string
  /** The first rows, among which the header must be. */
  head: Row[]
  /** Visits every row that is not empty. */
  scan(visit: (row: Row) => void): void
}

const HEAD_ROWS = 50

/** Semicolons and tabs come before commas, which may be decimal marks. */
const DELIMITERS = [';', '\t', ',', '|', ' ']

/** Spaces do not part the columns of a row that holds another delimiter. A comma between digits may be a decimal mark. */
const OTHER_DELIMITER = /[;\t|]|(?<!\d),|,(?!\d)/

export async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  checkFileSize(bytes)
  if (!startsWithBytes(bytes, ZIP_MARK)) return readTextSheets(bytes)
  const { readWorkbook } = await import('./workbook.ts')
  return (await readWorkbook(bytes)).map(({ name, cells }) => workbookSheet(name, cells))
}

export function readTextSheets(bytes: Uint8Array): Sheet[] {
  if (startsWithBytes(bytes, OLD_OFFICE_MARK)) {
    throw new InputError(
      'This is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV.',
    )
  }
  const text = decodeText(bytes)
  checkLines(text)
  const head = firstLines(text, 20 * HEAD_ROWS)
  if (head.includes('\0'))
    throw new InputError('The file is neither text nor an .xlsx workbook. Save the table as CSV or .xlsx.')
  const delimiters: string[] = DELIMITERS.filter((delimiter) => head.includes(delimiter))
  // A table of one column has no delimiter, though its cells may hold spaces.
  if (!delimiters.some((delimiter) => delimiter !== ' ')) delimiters.push(',')
  return delimiters.map((delimiter) => textSheet(text, head, delimiter))
}

function firstLines(text: string, count: number): string {
  let end = 0
  for (let line = 0; line < count && end >= 0; line++) end = text.indexOf('\n', end + 1)
  return text.slice(0, Math.min(end < 0 ? text.length : end, 2 * LIMITS.lineLength))
}

function withoutEmptyEnd(cells: Cell[]): Cell[] {
  return cells.at(-1) === '' ? cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1) : cells
}

function workbookSheet(name: string, cells: Cell[][]): Sheet {
  const rows = cells
    .map((row, index) => ({ cells: withoutEmptyEnd(row), line: index + 1 }))
    .filter((row) => row.cells.length)
  return { name, head: rows.slice(0, HEAD_ROWS), scan: (visit) => rows.forEach(visit) }
}

function textSheet(text: string, headText: string, delimiter: string): Sheet {
  const head: Row[] = []
  scanText(headText, delimiter, (row) => head.push(row) < HEAD_ROWS)
  const isWhole = ({ cells }: Row): boolean =>
    delimiter !== ' ' || !cells.some((cell) => OTHER_DELIMITER.test(String(cell)))
  return {
    delimiter,
    head: head.filter(isWhole),
    scan: (visit) =>
      scanText(text, delimiter, (row, unclosedQuote) => {
        if (unclosedQuote)
          throw new InputError([{ severity: 'error', message: 'A quoted cell is not closed.', line: row.line }])
        visit(row)
        return true
      }),
  }
}

/** Rows are handed over one at a time, so a long table is never held as text cells. `visit` tells whether to go on. */
function scanText(text: string, delimiter: string, visit: (row: Row, unclosedQuote: boolean) => boolean): void {
  let line = 1
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors }, parser) {
      const filled = delimiter === ' ' ? data.filter(Boolean) : data
      const cells = withoutEmptyEnd(filled.map(cleanCell))
      if (
        cells.length &&
        !visit(
          { cells, line },
          errors.some(({ code }) => code === 'MissingQuotes'),
        )
      )
        parser.abort()
      line += data.reduce((count, cell) => count + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1)
    },
  })
}

/** Quotes that follow a space, and the `="…"` that keeps Excel from reformatting a cell, are no part of the value. */
function cleanCell(cell: string): string {
  const text = cell.trim()
  return text.endsWith('"') ? text.replace(/^=?"([^"]*)"$/, '$1').trim() : text
}
