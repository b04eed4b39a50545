import { busCountOf, checkStudy, joinWarnings, runStudy, type StudyResult } from '../../src-solver/index.ts'
import type { ExportedRun } from '../export/run.ts'
import { VERSION } from '../service/installation.ts'
import { nodeWorkerHost } from '../workers/node-worker-host.ts'
import type { LoadedCase } from './input-files.ts'
import { checkOutputs, recordIn, writeOutputs } from './output-files.ts'
import { ProgressLine } from './output/progress-line.ts'
import { EXIT, type ExitStatus } from './terminal.ts'

export interface OutputFlags {
  json?: true
  out?: string[]
  study?: string
  name?: string
  quiet?: true
}

export interface RunRequest extends LoadedCase, Pick<ExportedRun, 'studyName' | 'edits' | 'settings'> {
  /** The files that were read, which no export may replace. */
  inputPaths: string[]
  signal: AbortSignal
}

/** Checks where the results go, solves, has `show` print, and only then saves: no fault of a file loses the result. */
export async function executeRun(
  request: RunRequest,
  { out = [], study, name, quiet }: OutputFlags,
  show: (run: ExportedRun) => void | Promise<void>,
): Promise<ExitStatus> {
  // The run checks this too, but by then a file may have been made.
  if (study !== undefined || out.length) checkStudy(request.powerCase, request.settings)
  checkOutputs(out, study === undefined ? request.inputPaths : [...request.inputPaths, study])
  const planned = plan(request)
  const { caseFile, powerCase, studyName, edits, settings } = request
  // Outages are screened in one run, not in each that the study makes later.
  const ofStudy = { ...settings, screening: undefined }
  const finishRecord = await recordIn(
    study,
    { name: studyName, caseFile, caseName: powerCase.name, busCount: busCountOf(powerCase), edits, settings: ofStudy },
    { name, caseFile, edits, settings, startedAt: planned.startedAt, version: planned.version },
  )
  const result = await solveWithProgress(request, quiet).catch((error: Error) => {
    finishRecord({ failure: error.message })
    throw error
  })
  const run = {
    ...planned,
    result,
    // Only an export asks, and loading `crypto` would hold up every run.
    get caseSha256(): string {
      return process.getBuiltinModule('node:crypto').hash('sha256', caseFile.bytes)
    },
  }
  await show(run)
  const stored = finishRecord({ result })
  const written = await writeOutputs(out, run)
  if (!stored || !written) return EXIT.badInput
  return result.status === 'optimal' ? EXIT.solved : EXIT.notSolved
}

function plan({
  studyName,
  powerCase,
  edits,
  settings,
  caseFile,
}: RunRequest): Omit<ExportedRun, 'result' | 'caseSha256'> {
  return {
    studyName,
    powerCase,
    edits,
    settings,
    startedAt: new Date().toISOString(),
    version: VERSION,
    caseFileName: caseFile.name,
    caseOptions: caseFile.options,
  }
}

async function solveWithProgress(request: RunRequest, quiet = false): Promise<StudyResult> {
  const { powerCase, settings, signal } = request
  const line = quiet ? undefined : new ProgressLine(process.stderr)
  try {
    const host = nodeWorkerHost({ signal, onProgress: line && ((progress) => line.update(progress)) })
    const result = await runStudy(powerCase, settings, host)
    return { ...result, warnings: joinWarnings(request, settings, result.warnings) }
  } finally {
    line?.clear()
  }
}
