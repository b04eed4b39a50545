import {
  busCountOf,
  checkStudy,
  isSingleSolve,
  joinWarnings,
  runStudy,
  type StudyResult,
} from '../../src-solver/index.ts'
import type { ExportedRun } from '../export/run.ts'
import { VERSION } from '../service/installation.ts'
import type { NewStudy } from '../store/records.ts'
import { nodeWorkerHost } from '../workers/node-worker-host.ts'
import { ownThreadWorker } from '../workers/own-thread-worker.ts'
import type { LoadedCase } from './input-files.ts'
import { checkOutputs, recordIn, writeOutputs } from './output-files.ts'
import { ProgressLine } from './output/progress-line.ts'
import { showRun } from './output/show-run.ts'
import { EXIT, type ExitStatus } from './terminal.ts'

export interface OutputFlags {
  json?: true
  out?: string[]
  study?: string
  name?: string
  quiet?: true
}

export interface RunRequest extends Omit<ExportedRun, 'result' | 'startedAt' | 'version'> {
  /** The files that were read, which no export may replace. */
  inputPaths: string[]
}

interface RunSteps {
  /** For a study file that has none of this case yet. */
  newStudy: NewStudy
  solve(line?: ProgressLine): Promise<StudyResult>
  show?(run: ExportedRun): Promise<void>
}

/** A run on this machine. */
export function executeRun(
  request: RunRequest & LoadedCase & { signal: AbortSignal },
  flags: OutputFlags,
  show?: RunSteps['show'],
): Promise<ExitStatus> {
  const { studyName: name, caseFile, powerCase, edits, settings, signal } = request
  // The run checks this too, but by then a file may have been made.
  if (flags.study !== undefined || flags.out?.length) checkStudy(powerCase, settings)
  const study = { name, caseFile, caseName: powerCase.name, busCount: busCountOf(powerCase), edits }
  return performRun(request, flags, {
    // Outages are screened in one run, not in each that the study makes later.
    newStudy: { ...study, settings: { ...settings, screening: undefined } },
    async solve(line) {
      const host = nodeWorkerHost(
        { signal, onProgress: line && ((progress) => line.update(progress)) },
        isSingleSolve(settings) ? ownThreadWorker : undefined,
      )
      const result = await runStudy(powerCase, settings, host)
      return { ...result, warnings: joinWarnings(request, settings, result.warnings) }
    },
    show,
  })
}

/** Checks where the results go, solves, prints, and only then saves: no fault of a file loses the result. */
export async function performRun(
  request: RunRequest,
  flags: OutputFlags,
  { newStudy, solve, show }: RunSteps,
): Promise<ExitStatus> {
  const { out = [], study, name, quiet } = flags
  const kept = study === undefined ? request.inputPaths : [...request.inputPaths, study]
  checkOutputs(out, kept, { tablesOnly: newStudy.coordinated })
  const planned = { ...request, startedAt: new Date().toISOString(), version: VERSION }
  const finishRecord = await recordIn(study, newStudy, { ...planned, name })
  const line = quiet ? undefined : new ProgressLine(process.stderr)
  const result = await solve(line)
    .finally(() => line?.clear())
    .catch((error: Error) => {
      finishRecord({ failure: error.message })
      throw error
    })
  const run = { ...planned, result }
  await (show ? show(run) : showRun(run, flags))
  const stored = finishRecord({ result })
  const written = await writeOutputs(out, run)
  if (!stored || !written) return EXIT.badInput
  return result.status === 'optimal' ? EXIT.solved : EXIT.notSolved
}
