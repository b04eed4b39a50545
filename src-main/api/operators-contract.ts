import type { JointSettings, Presence, Progress, SolveStatus, StudyResult } from '../../src-solver/index.ts'
import type { RequestArgs } from './requests.ts'

export type BrokerAccess = RequestArgs<'connectBroker'>['access']
export type TableFormat = 'xlsx' | 'csv'

/** The coordinator's file that is open, and how things stand with it. */
export interface Coordination {
  fileName: string
  study: string
  tieLineCount: number
  regions: { region: number; tieLineCount: number; presence: Presence }[]
  /** Whether the environment names a server. */
  hasDefaultUrl: boolean
  /** Null unless connected. */
  server: { host: string; reachable: boolean; warnings: string[] } | null
  running: boolean
  /** The study that holds this file's runs, once there is one. */
  studyId: number | null
  /** Its runs that have a result, newest first. */
  runs: { id: number; name: string; status: SolveStatus }[]
  /** Of the run shown: the latest, unless another is chosen. */
  runId: number | null
  settings: JointSettings
  result: StudyResult | null
  /** Why the study file would not take that run. */
  saveError: string | null
  /** Why the connection or the latest run was refused. */
  failure: string | null
}

export type OperatorEvent =
  { kind: 'coordination'; coordination: Coordination | null } | { kind: 'coordination-progress'; progress: Progress[] }
