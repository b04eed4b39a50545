import { createHash } from 'node:crypto'
import type { CaseEdit, CoordinatorPart, StudyResult, StudySettings } from '../../src-solver/index.ts'
import { pack } from '../api/codec.ts'
import type { CaseFile, RunSummary, Study, StudyChange, StudySummary } from '../api/contract.ts'
import { toStored } from './documents.ts'

export interface NewStudy extends Omit<StudyChange, 'caseOptions'> {
  name: string
  caseFile: CaseFile
  caseName: string
  busCount: number
  /** Its case file is a coordinator's, and its runs are across operators. */
  coordinated?: boolean
}

export interface StoredStudy extends StudySummary, Pick<Study, 'edits' | 'settings' | 'positions' | 'faults'> {
  caseFile: CaseFile
}

/** All that is needed to make a run again. */
export interface RunInput {
  studyId: number
  name?: string
  basedOnRunId?: number
  caseFile: CaseFile
  edits: CaseEdit[]
  settings: StudySettings
  /** ISO 8601. */
  startedAt: string
  /** Tieline's. */
  version: string
}

export type RunOutcome = { result: StudyResult } | { failure: string }

export interface StoredRun {
  summary: RunSummary
  studyName: string
  coordinated: boolean
  caseFile: CaseFile
  version: string
  result: StudyResult | null
}

export function coordinatedStudy(caseFile: CaseFile, { study, grid }: CoordinatorPart): NewStudy {
  const name = `Operators of ${study}`
  return { name, caseFile, caseName: study, busCount: grid.powerCase.bus.rows, coordinated: true }
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex')
}

export function optionsSha256(options: CaseFile['options'] = {}): string {
  return sha256(pack(toStored('caseOptions', options)))
}

export function summariseOptions(options: CaseFile['options'] = {}): Pick<RunSummary, 'caseOptionsSha256' | 'costs'> {
  const { costs } = options
  return {
    caseOptionsSha256: optionsSha256(options),
    ...(costs && { costs: typeof costs === 'string' ? costs : costs.name }),
  }
}

export function summariseOutcome(outcome: RunOutcome): Pick<RunSummary, 'status' | 'message' | 'method' | 'totalCost'> {
  if ('failure' in outcome) return { status: 'failed', message: outcome.failure, totalCost: null }
  const { status, message, method, totalCost } = outcome.result
  return { status, message, method, totalCost }
}
