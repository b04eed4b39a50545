import type {
  CaseEdit,
  CaseOptions,
  ColumnPreview,
  InputProblem,
  Method,
  PowerCase,
  Progress,
  readAnyTable,
  SolveStatus,
  StudySettings,
} from '../../src-solver/index.ts'
import type { OperatorEvent } from './operators-contract.ts'
import type { Answer, RequestArgs, RequestName } from './requests.ts'

export interface UserFile {
  name: string
  bytes: Uint8Array
}

/** A case's file, with what is read along with it. */
export interface CaseFile extends UserFile {
  options?: CaseOptions
}

export interface BusPosition {
  bus: number
  x: number
  y: number
}

export interface StudySummary {
  id: number
  name: string
  notes: string
  caseName: string
  busCount: number
  runCount: number
  /** Its case is a coordinator's file, so it is opened by `reopenCoordination`. */
  coordinated: boolean
  /** ISO 8601. */
  updatedAt: string
}

/** What is known of a run without reading its settings or result. */
export interface RunHeading {
  id: number
  studyId: number
  /** Empty unless the planner gave one. */
  name: string
  startedAt: string
}

export interface UnreadableRun extends RunHeading {
  status: 'unreadable'
  message: string
}

export interface RunSummary extends RunHeading {
  /** The run whose case, edits and schedule this one took. */
  basedOnRunId?: number
  status: SolveStatus | 'running' | 'interrupted' | 'failed'
  message?: string
  method?: Method
  totalCost: number | null
  /** What the run was made with. It is stale once the study's own differ. */
  settings: StudySettings
  edits: CaseEdit[]
  caseOptionsSha256: string
  /** The name of the cost file, or `least-losses`, unless the costs were the case's own. */
  costs?: string
  /** Set while the run exists in memory alone: why the study file would not take it. */
  saveError?: string
}

export interface Study extends StudySummary {
  /** As imported; `applyEdits` gives the what-if case. */
  powerCase: PowerCase
  caseOptions: CaseOptions
  caseOptionsSha256: string
  warnings: InputProblem[]
  edits: CaseEdit[]
  settings: StudySettings
  /** Dragged or imported. */
  positions: BusPosition[]
  /** Newest first. */
  runs: RunSummary[]
  unreadableRuns: UnreadableRun[]
  /** Why a part cannot be read. It is then given as in a new study, and stays in the file until it is changed. */
  faults: Partial<Record<StudyPart, string>>
}

export type StudyPart = 'caseOptions' | 'edits' | 'settings' | 'positions'

export type StudyChange = Partial<Pick<Study, 'name' | 'notes' | StudyPart>>

/** The open study file. */
export interface Workspace {
  path: string
  readOnly: boolean
  studies: StudySummary[]
  recentPaths: string[]
  samples: { id: string; title: string; description: string }[]
  version: string
}

export type ExportFormat = 'xlsx' | 'csv' | 'matpower'

/** `warnings` say what its format cannot hold. */
export interface ExportedFile extends UserFile {
  warnings?: string[]
}

/** A file that was written, or, in a browser, one to download. Null where the user cancelled the dialog. */
export type Saved = (({ path: string } | { download: UserFile }) & Pick<ExportedFile, 'warnings'>) | null

/** A scenario table that can be read once the user says what its columns hold. `faults` are those of no one column. */
export interface TablePreview {
  columns: ColumnPreview[]
  faults: InputProblem[]
}

export type ReadTable = Awaited<ReturnType<typeof readAnyTable>> | ({ kind: 'preview' } & TablePreview)

export interface ApiFailure {
  message: string
  problems: InputProblem[]
}

export type MenuCommand =
  | 'new-file'
  | 'open-file'
  | 'save-copy'
  | 'import-case'
  | 'export-workbook'
  | 'run'
  | 'cancel'
  | 'undo'
  | 'redo'
  | 'find'
  | 'glossary'

export type AppEvent =
  | { kind: 'progress'; runId: number; studyId: number; progress: Progress[] }
  | { kind: 'run-ended'; run: RunSummary }
  /** The host opened a file or imported a case on its own: from the recent list, or a double click. */
  | { kind: 'workspace'; workspace: Workspace; selectStudyId?: number }
  | { kind: 'failure'; failure: ApiFailure }
  | { kind: 'menu'; command: MenuCommand }
  | OperatorEvent

/** The views' one way to the rest of the application. */
export interface TielineApi {
  host: 'desktop' | 'browser'
  call<Name extends RequestName>(
    name: Name,
    ...args: RequestArgs<Name> extends undefined ? [] : [RequestArgs<Name>]
  ): Promise<Answer<Name>>
  /** Returns the function that ends the subscription. */
  subscribe(listener: (event: AppEvent) => void): () => void
  /** Where a dropped file lies, in the desktop app. */
  pathOf(file: File): string | undefined
}
