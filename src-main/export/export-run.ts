import {
  applyForecasts,
  formatQuantity,
  InputError,
  matpowerFile,
  solvedCase,
  STATUS_NAMES,
  sumOf,
  type PowerCase,
  type ReportTable,
} from '../../src-solver/index.ts'
import type { ExportedFile, ExportFormat } from '../api/contract.ts'
import { csvArchive } from './csv.ts'
import { runTables } from './run-tables.ts'
import type { ExportedRun } from './run.ts'
import { workbook } from './workbook.ts'

export async function exportRun(format: ExportFormat, given: ExportedRun): Promise<ExportedFile> {
  // Wind and solar units were solved between zero and their forecast, whatever limits the file gives them.
  const run = { ...given, powerCase: applyForecasts(given.powerCase, given.settings) }
  if (format === 'matpower') return solvedCaseFile(fileStem(run.studyName), run)
  return exportTables(format, run.studyName, runTables(run))
}

/** Those that have rows, as a workbook or as CSV files in one archive. */
export async function exportTables(
  format: ExportFormat,
  studyName: string,
  tables: ReportTable[],
): Promise<ExportedFile> {
  const stem = fileStem(studyName)
  const filled = tables.filter(({ rows }) => rows.length > 0)
  if (format === 'csv') return { name: `${stem}-csv.zip`, bytes: csvArchive(filled) }
  return { name: `${stem}.xlsx`, bytes: await workbook(filled) }
}

export function exportCase(studyName: string, powerCase: PowerCase): ExportedFile {
  return caseFile(fileStem(studyName), powerCase)
}

function solvedCaseFile(stem: string, { powerCase, result }: ExportedRun): ExportedFile {
  if (result.findings.kind === 'outages')
    throw new InputError('There is no solved case to export: this run only screened outages.')
  if (result.status !== 'optimal') {
    throw new InputError(`There is no solved case to export: the run is ${STATUS_NAMES[result.status].toLowerCase()}.`)
  }
  return caseFile(`${stem}_solved`, solvedCase(powerCase, result), supplyWarnings(result))
}

function caseFile(stem: string, powerCase: PowerCase, earlier?: string[]): ExportedFile {
  const { text, warnings } = matpowerFile(powerCase, earlier)
  // MATLAB loads a case by calling its file, so the name must be an identifier.
  const name = `${stem.replace(/\W+/g, '_').replace(/^(?![a-z])/i, 'case')}.m`
  return { name, bytes: new TextEncoder().encode(text), warnings }
}

function supplyWarnings({ buses }: ExportedRun['result']): string[] {
  if (buses.every(({ loadMw, supplyMw }) => Math.abs(supplyMw - loadMw) < 0.005)) return []
  const total = (key: 'supplyMw' | 'loadMw'): number => sumOf(buses, (bus) => bus[key])
  const [supply, load] = [total('supplyMw'), total('loadMw')].map((mw) => formatQuantity(mw, 'MW'))
  return [`Pd holds each bus's scheduled supply, not its load: ${supply} in all, for a forecast load of ${load}.`]
}

/** A study's name without what some file system forbids. */
function fileStem(studyName: string): string {
  const safe = studyName.replace(/[<>:"/\\|?*\p{Cc}]+/gu, '_').replace(/^[.\s]+|[.\s]+$/g, '')
  return [...safe].slice(0, 60).join('') || 'study'
}
