import {
  applyEdits,
  assignRegions,
  BUS,
  cell,
  readAnyTable,
  ColumnError,
  costFileOf,
  describeProblem,
  openCase,
  readOutageList,
  applyForecasts,
  InputError,
  worstScenarios,
  runWhatIf,
  SCHEDULE_RULES,
  type CaseEdit,
  type OutageChoice,
  type PowerCase,
  type RankedScenario,
  type WhatIf,
  type WhatIfFlow,
  type RegionChoice,
  type StudyResult,
  type StudySettings,
} from '../../src-solver/index.ts'
import type { CaseFile, ExportedFile, ExportFormat, ReadTable, UserFile } from '../api/contract.ts'
import { readFileBeside, readUserFile } from '../store/read-user-file.ts'
import { optionsSha256, sha256, type StoredRun } from '../store/records.ts'

interface EditedCase {
  caseFile: CaseFile
  edits: CaseEdit[]
}

type ParsedCase = Awaited<ReturnType<typeof openCase>>

let lastParsed: { key: string; parsed: ParsedCase } | undefined

async function parseCase({ name, bytes, options }: CaseFile): Promise<ParsedCase> {
  const key = sha256(bytes) + optionsSha256(options) + name
  const parsed = lastParsed?.key === key ? lastParsed.parsed : await openCase(bytes, name, options)
  lastParsed = { key, parsed }
  return parsed
}

async function editedCase({ caseFile, edits }: EditedCase): Promise<PowerCase> {
  return applyEdits((await parseCase(caseFile)).powerCase, edits)
}

/** The service's work that grows with the case. It runs in a thread of its own, so the window stays alive. */
export const tasks = {
  async parseCase(file: CaseFile): Promise<Omit<ParsedCase, 'options'>> {
    const { powerCase, warnings } = await parseCase(file)
    return { powerCase, warnings }
  },

  /** With the files in its folder that it builds on. */
  async readCaseFile(path: string): Promise<CaseFile> {
    const file = readUserFile(path)
    const { options } = await openCase(file.bytes, file.name, {}, (name) => readFileBeside(path, name))
    return { ...file, options }
  },

  costFileOf,

  editedCase,

  caseWarnings: async (file: CaseFile): Promise<string[]> => (await parseCase(file)).warnings.map(describeProblem),

  async readTable(study: EditedCase, file: UserFile, columns?: string[]): Promise<ReadTable> {
    try {
      return await readAnyTable(file.bytes, file.name, await editedCase(study), columns)
    } catch (error) {
      if (!(error instanceof ColumnError)) throw error
      const ofColumns = new Set(error.columns.map(({ fault }) => fault))
      const faults = error.problems.filter(({ message }) => !ofColumns.has(message))
      return { kind: 'preview', columns: error.columns, faults }
    }
  },

  async readOutages(study: EditedCase, { name, bytes }: UserFile): Promise<OutageChoice> {
    return { name, ...(await readOutageList(bytes, name, await editedCase(study))) }
  },

  async previewRegions(study: EditedCase, choice: RegionChoice): Promise<{ bus: number; region: number }[]> {
    const powerCase = await editedCase(study)
    const { regionOfBus } = assignRegions(powerCase, choice)
    return Array.from(regionOfBus, (region, row) => ({ bus: cell(powerCase.bus, row, BUS.id), region }))
  },

  async powerFlow(study: EditedCase & { settings: StudySettings }, whatIf: WhatIf): Promise<WhatIfFlow> {
    const powerCase = await editedCase(study)
    return runWhatIf(whatIf.schedule ? applyForecasts(powerCase, study.settings) : powerCase, whatIf)
  },

  async worstScenarios({ caseFile, summary, result }: StoredRun): Promise<RankedScenario[]> {
    if (result?.status !== 'optimal' || !result.scenarios) throw new InputError('This run has no scenarios to show.')
    const { edits, settings } = summary
    const request = { ...SCHEDULE_RULES, dcLines: settings.dcLines, schedule: result }
    return worstScenarios(
      applyForecasts(await editedCase({ caseFile, edits }), settings),
      request,
      result.scenarios.all,
    )
  },

  async exportRun(run: StoredRun & { result: StudyResult }, format: ExportFormat): Promise<ExportedFile> {
    const { exportRun } = await import('../export/export-run.ts')
    const made = { ...run.summary, ...run }
    return exportRun(format, { ...made, powerCase: await editedCase(made) })
  },

  async exportCase(study: EditedCase & { name: string }): Promise<ExportedFile> {
    const { exportCase } = await import('../export/export-run.ts')
    return exportCase(study.name, await editedCase(study))
  },
}

export type Tasks = typeof tasks

export interface TaskRunner {
  run<Name extends keyof Tasks>(name: Name, ...args: Parameters<Tasks[Name]>): ReturnType<Tasks[Name]>
  stop(): void
}
