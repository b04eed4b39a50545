import { createHash } from 'node:crypto'
import type { CaseEdit } from '../../src-solver/network/edit-types.ts'
import type { StudyResult } from '../../src-solver/study/result.ts'
import type { StudySettings } from '../../src-solver/study/settings.ts'
import type { RunSummary, StudyChange, StudySummary, UserFile } from '../api/contract.ts'

export interface NewStudy extends StudyChange {
  name: string
  caseFile: UserFile
  caseName: string
  busCount: number
}

export interface StoredStudy extends StudySummary, Required<StudyChange> {
  caseFile: UserFile
}

/** All that is needed to make a run again. */
export interface RunInput {
  studyId: number
  caseFile: UserFile
  edits: CaseEdit[]
  settings: StudySettings
  /** ISO 8601. */
  startedAt: string
  /** Tieline's. */
  version: string
}

export type RunOutcome = { result: StudyResult } | { failure: string }

/** `Result` is `Uint8Array` where it is still packed. */
export interface StoredRun<Result = StudyResult> {
  summary: RunSummary
  studyName: string
  caseFile: UserFile
  caseSha256: string
  version: string
  result: Result | null
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex')
}

export function summariseOutcome(outcome: RunOutcome): Pick<RunSummary, 'status' | 'message' | 'method' | 'totalCost'> {
  if ('failure' in outcome) return { status: 'failed', message: outcome.failure, totalCost: null }
  const { status, message, method, totalCost } = outcome.result
  return { status, message, method, totalCost }
}
