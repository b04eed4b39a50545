import type { UserFile } from '../api/contract.ts'
import type { ExportedRun } from '../export/run.ts'
import type { RunOutcome } from '../store/records.ts'
import { StudyFile } from '../store/study-file.ts'
import { reportFailure, tell } from './terminal.ts'

export type PlannedRun = Omit<ExportedRun, 'result'>

/** Stores the outcome. False, with the cause on standard error, if the file would not take it. */
export type FinishRecord = (outcome: RunOutcome) => boolean

/** Enters a run in a study file before it is solved, which also shows that the file can be written. */
export function beginRecord(path: string, caseFile: UserFile, run: PlannedRun): FinishRecord {
  const { studyName, powerCase, edits, settings, startedAt, version } = run
  const runId = withFile(StudyFile.openOrCreate(path), (file) => {
    const studyId =
      file.findStudy(caseFile) ??
      file.addStudy({
        name: studyName,
        caseFile,
        caseName: powerCase.name,
        busCount: powerCase.bus.rows,
        settings,
        edits,
      })
    return file.beginRun({ studyId, caseFile, edits, settings, startedAt, version })
  })
  return (outcome) => {
    try {
      withFile(StudyFile.open(path), (file) => file.finishRun(runId, outcome))
      if ('result' in outcome) tell(`Saved as run ${runId} in ${path}`)
      return true
    } catch (error) {
      reportFailure(error)
      return false
    }
  }
}

export function withFile<Value>(file: StudyFile, work: (file: StudyFile) => Value): Value {
  try {
    return work(file)
  } finally {
    file.close()
  }
}
