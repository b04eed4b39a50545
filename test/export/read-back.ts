import { strFromU8, unzipSync } from 'fflate'
import Papa from 'papaparse'
import readExcelFile from 'read-excel-file/node'

/** The rows of each sheet, by its name. */
export async function readWorkbook(bytes) {
  const sheets = await readExcelFile(Buffer.from(bytes), { trim: false })
  return Object.fromEntries(sheets.map(({ sheet, data }) => [sheet, data]))
}

/** The text of each file in a zip archive, by its name. */
export function readArchive(bytes) {
  return Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, content]) => [name, strFromU8(content)]))
}

export const readCsv = (text) => Papa.parse(text, { dynamicTyping: true, skipEmptyLines: true }).data

export function column([header, ...rows], name) {
  if (!header.includes(name)) throw new Error(`No column "${name}" among ${header.join(', ')}`)
  return rows.map((row) => row[header.indexOf(name)])
}

export const rowNamed = (rows, name) => rows.find(([label]) => label === name)?.slice(1)
