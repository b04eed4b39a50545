import { unzipSync, zipSync } from 'fflate'
import readXlsxFile from 'read-excel-file/universal'
import { InputError } from '../../network/problems.ts'
import { grouped, LIMITS } from '../limits.ts'

const DAMAGED =
  'The file is not an .xlsx workbook, or it is damaged. Open it in a spreadsheet and save it as .xlsx or CSV.'

/** The address of a cell element that has contents. */
const FILLED_CELL = /<(?:\w{1,20}:)?c\s[^<>]{0,200}?\br=["']([A-Z]+)(\d+)["'][^<>/]{0,200}>/g
const ROW_NUMBER = /<(?:\w{1,20}:)?row\s[^<>]{0,200}?\br=["']([^"'<>]*)["']/g

/** Every sheet's cells from A1. Dates and truth values become text, so that none is taken for a number. */
export async function readWorkbook(bytes: Uint8Array): Promise<{ name: string; cells: (string | number)[][] }[]> {
  try {
    const parts = unpack(bytes)
    checkExtent(Object.values(parts))
    // The library gets the parts that were checked, stored, so that it unpacks nothing itself.
    const sheets = await readXlsxFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer)
    return sheets.map(({ sheet, data }) => ({ name: sheet, cells: data.map((row) => row.map(plainCell)) }))
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(DAMAGED)
  }
}

function plainCell(cell: unknown): string | number {
  if (cell instanceof Date) return `the date ${cell.toJSON()?.slice(0, 10)}`
  return typeof cell === 'number' ? cell : String(cell ?? '').trim()
}

function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  let unpackedBytes = 0
  return unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false
      unpackedBytes += originalSize
      if (unpackedBytes <= LIMITS.unpackedBytes) return true
      throw new InputError(
        `The workbook is too large: it unpacks to more than ${LIMITS.unpackedBytes / 1e6} MB. Save the table as CSV.`,
      )
    },
  })
}

/** The library fills the whole rectangle up to a sheet's last cell, which one stray cell can make enormous. */
function checkExtent(parts: Uint8Array[]): void {
  let cells = 0
  for (const part of parts) {
    const xml = new TextDecoder().decode(part)
    let [rows, columns, lastRowElement] = [0, 0, 0]
    for (const [, letters, digits] of xml.matchAll(FILLED_CELL)) {
      rows = Math.max(rows, Number(digits))
      columns = Math.max(
        columns,
        [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0),
      )
    }
    for (const [, number] of xml.matchAll(ROW_NUMBER)) lastRowElement = Math.max(lastRowElement, Number(number))
    cells += rows * columns + lastRowElement
  }
  if (cells <= LIMITS.workbookCells) return
  throw new InputError(
    `The workbook is too large: its sheets span more than ${grouped(LIMITS.workbookCells)} cells. Clear any stray cells far from the table, or save it as CSV.`,
  )
}
