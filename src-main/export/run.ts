import type { CaseEdit, PowerCase, StudyResult, StudySettings } from '../../src-solver/index.ts'
import type { CaseFile } from '../api/contract.ts'

/** A finished run, with all that is needed to say where its numbers came from. */
export interface ExportedRun {
  studyName: string
  /** With the edits applied. */
  powerCase: PowerCase
  edits: CaseEdit[]
  settings: StudySettings
  result: StudyResult
  /** ISO 8601. */
  startedAt: string
  /** The version of Tieline that made the run. */
  version: string
  caseFile: CaseFile
}
