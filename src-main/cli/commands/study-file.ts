import { basename } from 'node:path'
import { applyEdits, InputError, readCoordinatorPart, tableOf } from '../../../src-solver/index.ts'
import type { RunSummary } from '../../api/contract.ts'
import type { StoredRun } from '../../store/records.ts'
import { StudyFile, withFile } from '../../store/study-file.ts'
import type { OutputFlags } from '../execute-run.ts'
import { parseCase, type LoadedCase } from '../input-files.ts'
import { abortOnInterrupt } from '../interrupt.ts'
import { checkOutputs, writeOutputs } from '../output-files.ts'
import { drawTable } from '../output/draw-table.ts'
import { showRun } from '../output/show-run.ts'
import { compareRuns } from '../reproduction.ts'
import { EXIT, print, printJson, tell, warn, type ExitStatus } from '../terminal.ts'
import { tuneForRun } from '../tuning.ts'

type RunFlags = OutputFlags & { run?: number }

export function listRuns(path: string, { json }: { json?: true }): void {
  const runs = withFile(StudyFile.open(path), (file) => {
    const names = new Map(file.listStudies().map(({ id, name }) => [id, name]))
    return file.listRuns().map((run) => {
      const { id, studyId, name, startedAt, status, message } = run
      const { method, settings, totalCost } = run.status === 'unreadable' ? ({} as Partial<RunSummary>) : run
      return {
        ...{ id, name: name || null, study: names.get(studyId), startedAt, status, message },
        method: method ?? null,
        model: settings?.model ?? null,
        scenarios: settings?.scenarioTable?.probability.length ?? settings?.scenarios ?? null,
        totalCost: totalCost ?? null,
      }
    })
  })
  if (json) return printJson({ runs })
  if (!runs.length) return print(`${basename(path)} holds no runs.`)
  const table = tableOf('Runs', runs, [
    ['Run', ({ id }) => id],
    ['Name', ({ name }) => name],
    ['Study', ({ study }) => study],
    ['Started (UTC)', ({ startedAt }) => startedAt.slice(0, 16).replace('T', ' ')],
    ['Status', ({ status }) => status],
    ['Method', ({ method }) => method],
    ['Model', ({ model, scenarios }) => (scenarios === 0 ? 'deterministic' : model)],
    ['Scenarios', ({ scenarios }) => scenarios, 'count'],
    ['Objective', ({ totalCost }) => totalCost, '$/h'],
  ])
  print(drawTable(table))
  warn(runs.filter(({ status }) => status === 'unreadable').map(({ id, message }) => `Run ${id}: ${message}`))
}

export async function exportStoredRun(path: string, flags: RunFlags): Promise<ExitStatus> {
  const stored = readRun(path, flags.run)
  const { summary, result, caseFile } = stored
  if (!result) {
    throw new InputError(`Run ${summary.id} has no result (${summary.status}). ${summary.message ?? ''}`.trim())
  }
  const { out = [], json } = flags
  checkOutputs(out, [path], { tablesOnly: stored.coordinated })
  const { powerCase } = stored.coordinated
    ? readCoordinatorPart(caseFile.bytes, caseFile.name).grid
    : await editedCase(stored)
  const run = { ...summary, ...stored, powerCase, result }
  if (json || !out.length || result.status !== 'optimal') await showRun(run, flags)
  if (!(await writeOutputs(out, run))) return EXIT.badInput
  return result.status === 'optimal' ? EXIT.solved : EXIT.notSolved
}

export async function rerun(path: string, flags: RunFlags): Promise<ExitStatus> {
  const signal = abortOnInterrupt()
  const stored = readRun(path, flags.run)
  const { id, edits, settings } = stored.summary
  if (stored.coordinated)
    throw new InputError(
      `Run ${id} was across operators, who keep their networks. Repeat it with "tieline coordinate".`,
    )
  const { studyName } = stored
  const request = { ...(await editedCase(stored)), studyName, edits, settings, inputPaths: [path], signal }
  const { executeRun } = await import('../execute-run.ts')
  tuneForRun()
  let differs = false
  const status = await executeRun(request, flags, async (run) => {
    const { reproduced, verdict } = compareRuns(stored, run.result)
    differs = reproduced === false
    await showRun(run, flags, { reproduced })
    tell(verdict)
  })
  return differs && status === EXIT.solved ? EXIT.notSolved : status
}

function readRun(path: string, runId?: number): StoredRun {
  return withFile(StudyFile.open(path), (file) => {
    const id = runId ?? file.listRuns()[0]?.id
    if (id === undefined) throw new InputError(`${basename(path)} holds no runs.`)
    return file.readRun(id)
  })
}

async function editedCase({ caseFile, summary }: StoredRun): Promise<LoadedCase> {
  const loaded = await parseCase(caseFile)
  return { ...loaded, powerCase: applyEdits(loaded.powerCase, summary.edits) }
}
