import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Papa from 'papaparse'

const folder = join(import.meta.dirname, '../../../shared')

/** Test options for what needs the reference material: skipped aloud without it, except in CI. */
export const needsShared = {
  skip: existsSync(folder) || process.env.CI ? false : 'needs the reference material in ../shared',
}

export const sharedPath = (...parts) => join(folder, ...parts)

/** The rows of a reference table, keyed by its header; none where the tests on it are skipped. */
export function referenceRows(name) {
  if (needsShared.skip) return []
  const text = readFileSync(sharedPath('reference', name), 'utf8')
  return Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data
}
