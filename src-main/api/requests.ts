import { z } from 'zod'
import { InputError, jointSettingsSchema, outageSchema, settingsSchema } from '../../src-solver/index.ts'
import type { OutageChoice, RankedScenario, StudyResult, WhatIfFlow } from '../../src-solver/index.ts'
import type { ReadTable, RunSummary, Saved, Study, StudySummary, Workspace } from './contract.ts'
import type { Coordination } from './operators-contract.ts'
import { fileSchema as file, STUDY_PARTS } from './study-parts.ts'

const id = z.number().int()
const path = z.string().min(1).max(4096).optional()
const runName = z.string().trim().max(1024)
const runChoices = z.object({ name: runName, settings: settingsSchema, basedOnRunId: id }).partial()
const { caseOptions, edits } = STUDY_PARTS
const { regions } = settingsSchema.shape
const study = z.object({ studyId: id })
const run = z.object({ runId: id })

const studyName = z.string().trim().min(1, 'a study needs a name').max(1024)
const change = z.object({ name: studyName, notes: z.string().max(1_000_000), ...STUDY_PARTS }).partial()

const number = z.number()
const whatIf = z.object({
  dcLines: z.boolean(),
  qLimits: z.boolean(),
  switchBack: z.boolean().optional(),
  slack: z.enum(['reference', 'shared']),
  schedule: z
    .object({
      buses: z.array(z.object({ id, vm: number, vaDeg: number })),
      generators: z.array(
        z.object({
          row: id,
          pMw: number,
          qMvar: number,
          participation: number.optional(),
          holdsVoltage: z.boolean().optional(),
        }),
      ),
      dcLines: z.array(z.object({ row: id, pFromMw: number, qFromMvar: number, qToMvar: number })).optional(),
    })
    .optional(),
  extraLoads: z.array(z.object({ bus: id, mw: number })).optional(),
  outage: outageSchema.optional(),
  emergency: number.positive().optional(),
})

const text = z.string().max(1_000_000).optional()
/** How to reach a NATS server. The last five are the contents of files; `creds` may be an NKey seed. None is ever stored. */
const access = z.object({ url: text, user: text, password: text, creds: text, ca: text, cert: text, key: text })

const nothing = z.undefined()

/** Takes the schema of a request's arguments. Its answer needs none, and is stated as a type. */
function request<Args extends z.ZodType>(args: Args): { answers<Answer = void>(): { args: Args; answer?: [Answer] } } {
  return { answers: () => ({ args }) }
}

/** Requests from the views. Each is validated on arrival, and rejects with an `ApiFailure`. */
const REQUESTS = {
  workspace: request(nothing).answers<Workspace>(),
  /** Without a path the desktop app asks in a dialog, and gives null if that is cancelled. */
  newFile: request(z.object({ path })).answers<Workspace | null>(),
  openFile: request(z.object({ path })).answers<Workspace | null>(),
  /** The copy includes runs that could not be saved. `switchTo` makes it the open file. */
  saveCopy: request(z.object({ path, switchTo: z.boolean().optional() })).answers<Workspace | null>(),
  importCase: request(z.object({ file: file.extend({ options: caseOptions.optional() }) })).answers<Study>(),
  importSample: request(z.object({ id: z.string() })).answers<Study>(),
  getStudy: request(study).answers<Study>(),
  updateStudy: request(study.extend({ change })).answers<StudySummary>(),
  duplicateStudy: request(study).answers<Study>(),
  deleteStudy: request(study).answers(),
  /** Null for a coordinated study. */
  restoreStudy: request(study).answers<Study | null>(),
  /** Reads a table against the study's case, telling its kind by its header. `columns` are as in `--columns`. */
  readTable: request(study.extend({ file, columns: z.array(z.string()).optional() })).answers<ReadTable>(),
  /** Reads a list of outages against the study's case. Nothing is saved. */
  readOutages: request(study.extend({ file })).answers<OutageChoice>(),
  /** The regions that a run would use. */
  previewRegions: request(study.extend({ regions })).answers<{ bus: number; region: number }[]>(),
  /** An AC power flow of the study's case with those edits, which need not be stored yet. Nothing is saved. */
  powerFlow: request(study.extend({ edits, whatIf })).answers<WhatIfFlow>(),
  /** The run's scenarios by their power flows at its schedule, worst first. */
  worstScenarios: request(run).answers<RankedScenario[]>(),
  /** Runs the study as it is stored, or with other `settings`, or on the case and edits of an earlier run. Events follow. */
  startRun: request(study.extend(runChoices.shape)).answers<RunSummary>(),
  renameRun: request(run.extend({ name: runName })).answers(),
  cancelRun: request(run).answers(),
  getRun: request(run).answers<{ summary: RunSummary; result: StudyResult | null }>(),
  exportRun: request(run.extend({ format: z.enum(['xlsx', 'csv', 'matpower']) })).answers<Saved>(),
  /** The study's case with its edits, as MATPOWER. */
  exportCase: request(study).answers<Saved>(),
  /** Saves what a view drew. */
  saveFile: request(z.object({ file })).answers<Saved>(),
  /** Coordinating operators over NATS. Each change of state is announced in an event. */
  coordination: request(nothing).answers<Coordination | null>(),
  openCoordination: request(z.object({ file })).answers<Coordination | null>(),
  reopenCoordination: request(study).answers<Coordination | null>(),
  showCoordinatedRun: request(run).answers(),
  closeCoordination: request(nothing).answers(),
  connectBroker: request(z.object({ access })).answers(),
  disconnectBroker: request(nothing).answers(),
  startCoordination: request(z.object({ settings: jointSettingsSchema })).answers(),
  cancelCoordination: request(nothing).answers(),
  exportCoordination: request(z.object({ format: z.enum(['xlsx', 'csv']) })).answers<Saved>(),
}

export type RequestName = keyof typeof REQUESTS
export type RequestArgs<Name extends RequestName> = z.output<(typeof REQUESTS)[Name]['args']>
export type Answer<Name extends RequestName> = NonNullable<(typeof REQUESTS)[Name]['answer']>[0]

const envelope = z.object({ name: z.enum(Object.keys(REQUESTS) as RequestName[]), args: z.unknown().optional() })

export function validateRequest(message: unknown): { name: RequestName; args: unknown } {
  const { name, args } = validate(envelope, message)
  return { name, args: validate(REQUESTS[name].args, args) }
}

function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value)
  if (parsed.success) return parsed.data
  throw new InputError(
    parsed.error.issues.slice(0, 20).map((issue) => ({
      severity: 'error',
      message: `Invalid ${issue.path.findLast((key) => typeof key === 'string') ?? 'request'}: ${issue.message}`,
    })),
  )
}
