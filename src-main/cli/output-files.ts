import { existsSync, statSync } from 'node:fs'
import { extname, resolve } from 'node:path'
import type { ExportedFile, ExportFormat } from '../api/contract.ts'
import type { ExportedRun } from '../export/run.ts'
import { cannot, guardFile } from '../store/file-error.ts'
import type { NewStudy, RunInput, RunOutcome } from '../store/records.ts'
import { checkWritable, writeFileSafely } from '../store/write-file-safely.ts'
import { reportFailure, tell, warn } from './terminal.ts'

const FORMATS: Record<string, ExportFormat> = { '.xlsx': 'xlsx', '.zip': 'csv', '.m': 'matpower' }
const formatOf = (path: string): ExportFormat => FORMATS[extname(path).toLowerCase()]

/** Finds, before the solve, what would keep an export from being written or would have it replace an input. */
export function checkOutputs(paths: string[], inputs: string[], { tablesOnly = false } = {}): void {
  const refused = paths.find((path) => !formatOf(path) || (tablesOnly && formatOf(path) === 'matpower'))
  const others = tablesOnly ? ' or .zip for CSV tables' : ', .zip for CSV tables or .m for the solved case'
  if (refused !== undefined) throw cannot('save', refused, `end its name in .xlsx for a workbook${others}`)
  checkTargets(paths, inputs)
}

export function checkTargets(paths: string[], inputs: string[]): void {
  for (const path of paths) {
    if (guardFile('save', path, () => inputs.some((input) => isSameFile(path, input)))) {
      throw cannot('save', path, 'this command also reads that file, or keeps its study there. Choose another name')
    }
    checkWritable(path)
  }
}

/** False if a file that was due could not be written. */
export function writeOutputs(paths: string[], run: ExportedRun): Promise<boolean> {
  const { status } = run.result
  const isDue = (path: string): boolean =>
    status === 'optimal' || (status !== 'cancelled' && formatOf(path) !== 'matpower')
  for (const path of paths) if (!isDue(path)) tell(`${path} was not written: the run has no solution.`)
  return writeFiles(paths.filter(isDue), async (format) =>
    (await import('../export/export-run.ts')).exportRun(format, run),
  )
}

/** Tries every file, whatever becomes of the others. False if one could not be written. */
export async function writeFiles(
  paths: string[],
  make: (format: ExportFormat) => Promise<ExportedFile>,
): Promise<boolean> {
  let complete = true
  for (const path of paths) {
    try {
      const { bytes, warnings = [] } = await make(formatOf(path))
      await writeFileSafely(path, bytes)
      warn(warnings.map((warning) => `${path}: ${warning}`))
      tell(`Wrote ${path}`)
    } catch (error) {
      reportFailure(error)
      complete = false
    }
  }
  return complete
}

/**
 * Enters a run in the study file at `path`, if there is one, which also shows that it can be written. The function that
 * is returned stores the outcome, and gives false, with the cause on standard error, if the file would not take it.
 */
export async function recordIn(
  path: string | undefined,
  study: NewStudy,
  input: Omit<RunInput, 'studyId'>,
): Promise<(outcome: RunOutcome) => boolean> {
  if (path === undefined) {
    if (input.name !== undefined) warn(['--name has no effect without --study.'])
    return () => true
  }
  const { StudyFile } = await import('../store/study-file.ts')
  const { RecordedRun } = await import('../store/recorded-run.ts')
  const file = StudyFile.openOrCreate(path)
  const run = RecordedRun.inStudyOfCase(file, study, input)
  return (outcome) => {
    run.finish(outcome)
    file.close()
    if (run.refusal) reportFailure(run.refusal)
    else if ('result' in outcome) tell(`Saved as run ${run.id} in ${path}`)
    return !run.refusal
  }
}

function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return resolve(a) === resolve(b)
  const [first, second] = [a, b].map((path) => statSync(path, { bigint: true }))
  return first.dev === second.dev && first.ino === second.ino
}
