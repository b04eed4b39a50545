import { existsSync } from 'node:fs'
import { extname, parse } from 'node:path'
import { busCountOf, InputError, startingSettings } from '../../src-solver/index.ts'
import { pack, unpack } from '../api/codec.ts'
import type { AppEvent, CaseFile, ExportedFile, Saved, Study, Workspace } from '../api/contract.ts'
import { type Answer, type RequestArgs, type RequestName, validateRequest } from '../api/requests.ts'
import type { Reply } from '../api/transport.ts'
import { cannot } from '../store/file-error.ts'
import { STUDY_EXTENSION } from '../store/format.ts'
import { optionsSha256 } from '../store/records.ts'
import { writeFileSafely } from '../store/write-file-safely.ts'
import { CoordinationService } from './coordination.ts'
import { describeFailure } from './failure.ts'
import { Runner, type Solve } from './runner.ts'
import { readSample, SAMPLES } from './samples.ts'
import { StudyFiles, typedPath } from './study-files.ts'
import type { TaskRunner } from './tasks.ts'

/** Each gives undefined if the user cancels. */
export interface Dialogs {
  chooseStudyFile(): Promise<string | undefined>
  /** Has asked before it names a file that exists. */
  chooseTarget(suggestedName: string): Promise<string | undefined>
}

export interface ServiceOptions {
  userDataFolder: string
  solve: Solve
  tasks: TaskRunner
  /** A browser has none. */
  dialogs?: Dialogs
  onFileChange?(path: string, recentPaths: string[]): void
}

type Handlers = { [Name in RequestName]: (args: RequestArgs<Name>) => Answer<Name> | Promise<Answer<Name>> }

/** Everything that the views can ask for, whichever host shows them. */
export class StudyService {
  readonly #options: ServiceOptions
  readonly #listeners = new Set<(event: AppEvent) => void>()
  /** Events from before any view was listening. */
  readonly #undelivered: AppEvent[] = []
  readonly #files: StudyFiles
  readonly #runner: Runner
  readonly #coordination = new CoordinationService(
    () => this.#files.current,
    (event) => this.#listeners.size && this.#emit(event),
  )

  private constructor(options: ServiceOptions) {
    this.#options = options
    this.#files = new StudyFiles(options.userDataFolder, (message) => this.#notify(message))
    this.#runner = new Runner(options.solve, options.tasks, (event) => this.#emit(event))
  }

  static async start(options: ServiceOptions): Promise<StudyService> {
    try {
      const service = new StudyService(options)
      await service.#files.recent.add(service.#files.current.store.path)
      service.#announceFile()
      return service
    } catch (error) {
      options.tasks.stop()
      throw error
    }
  }

  get running(): boolean {
    return this.#runner.busy || this.#coordination.busy
  }

  subscribe(listener: (event: AppEvent) => void): () => void {
    this.#listeners.add(listener)
    for (const event of this.#undelivered.splice(0)) listener(event)
    return () => this.#listeners.delete(listener)
  }

  /** Answers a packed request with a packed `Reply`. Never rejects. */
  async answer(message: Uint8Array): Promise<Uint8Array> {
    try {
      const { name, args } = validateRequest(unpackRequest(message))
      return pack({ value: await this.#handlers[name](args as never) } satisfies Reply)
    } catch (error) {
      return pack({ failure: describeFailure(error) } satisfies Reply)
    }
  }

  /** Opens a study file or imports a case that the system or a menu named, and tells the views. Never rejects. */
  async openPath(path: string): Promise<void> {
    try {
      let selectStudyId: number | undefined
      if (['.m', '.mat', '.raw', '.rawx'].includes(extname(path).toLowerCase())) {
        const caseFile = await this.#options.tasks.run('readCaseFile', path)
        selectStudyId = this.#files.current.store.findStudy(caseFile) ?? (await this.#import(caseFile)).id
      } else if (!this.#files.isOpen(path)) await this.#changeFile(() => this.#files.open(path))
      this.#emit({ kind: 'workspace', workspace: this.#files.workspace(), selectStudyId })
    } catch (error) {
      this.#emit({ kind: 'failure', failure: describeFailure(error) })
    }
  }

  /** Cancels runs and closes the file. Rejects, and stays usable, if that would lose work. */
  async close(): Promise<void> {
    await this.#runner.stop()
    await this.#coordination.close()
    await this.#files.close()
    this.#options.tasks.stop()
  }

  readonly #handlers: Handlers = {
    workspace: () => this.#files.workspace(),
    newFile: async ({ path }) => {
      this.#refuseWhileRunning()
      const target = await this.#studyFileTarget(path, 'Studies')
      return target ? this.#changeFile(() => this.#files.create(target)) : null
    },
    openFile: async ({ path }) => {
      this.#refuseWhileRunning()
      const source = path ? typedPath(path) : await this.#dialogs().chooseStudyFile()
      return source ? this.#changeFile(() => this.#files.open(source)) : null
    },
    saveCopy: async ({ path, switchTo }) => {
      if (switchTo) this.#refuseWhileRunning()
      const target = await this.#studyFileTarget(path, `${parse(this.#files.current.store.path).name} copy`)
      if (!target) return null
      await this.#files.saveCopy(target)
      if (switchTo) return this.#changeFile(() => this.#files.open(target))
      this.#announceFile()
      return this.#files.workspace()
    },
    importCase: ({ file }) => this.#import(file),
    importSample: ({ id }) => this.#import(readSample(id), SAMPLES.find((sample) => sample.id === id)?.title),
    getStudy: ({ studyId }) => this.#study(studyId),
    updateStudy: async ({ studyId, change }) => {
      // Options with which the case cannot be read would lock the planner out of the study.
      if (change.caseOptions) {
        const { costs } = change.caseOptions
        if (typeof costs === 'object') change.caseOptions.costs = await this.#options.tasks.run('costFileOf', costs)
        const { caseFile } = this.#files.current.readStudy(studyId)
        await this.#options.tasks.run('parseCase', { ...caseFile, options: change.caseOptions })
      }
      const refusal = this.#files.current.updateStudy(studyId, change)
      if (refusal) this.#notify(`${refusal} Your changes are kept in memory meanwhile.`)
      const summary = this.#files.current.listStudies().find((study) => study.id === studyId)
      if (!summary) throw new InputError('This study was deleted.')
      return summary
    },
    duplicateStudy: ({ studyId }) => {
      const study = this.#files.current.readStudy(studyId)
      const [fault] = Object.values(study.faults)
      if (fault) throw new InputError(`${fault} A duplicate would differ from it.`)
      return this.#study(this.#files.current.store.addStudy({ ...study, name: this.#freeName(`${study.name} copy`) }))
    },
    deleteStudy: async ({ studyId }) => {
      const { store } = this.#files.current
      await this.#runner.stop(studyId)
      if (this.#coordination.state?.studyId === studyId) await this.#coordination.close()
      store.setDeleted(studyId, true)
    },
    restoreStudy: ({ studyId }) => {
      this.#files.current.store.setDeleted(studyId, false)
      return this.#files.current.readStudy(studyId).coordinated ? null : this.#study(studyId)
    },
    readTable: ({ studyId, file, columns }) =>
      this.#options.tasks.run('readTable', this.#files.current.readStudy(studyId), file, columns),
    readOutages: ({ studyId, file }) =>
      this.#options.tasks.run('readOutages', this.#files.current.readStudy(studyId), file),
    previewRegions: ({ studyId, regions }) =>
      this.#options.tasks.run('previewRegions', this.#files.current.readStudy(studyId), regions),
    powerFlow: ({ studyId, edits, whatIf }) =>
      this.#options.tasks.run('powerFlow', { ...this.#files.current.readStudy(studyId), edits }, whatIf),
    worstScenarios: ({ runId }) => this.#options.tasks.run('worstScenarios', this.#files.current.readRun(runId)),
    startRun: (request) => this.#runner.start(this.#files.current, request),
    renameRun: ({ runId, name }) => {
      this.#files.current.renameRun(runId, name)
      this.#coordination.listRuns()
    },
    cancelRun: ({ runId }) => this.#runner.cancel(runId),
    getRun: ({ runId }) => {
      const { summary, result } = this.#files.current.readRun(runId)
      return { summary, result }
    },
    exportRun: async ({ runId, format }) => {
      const { result, ...run } = this.#files.current.readRun(runId)
      if (!result) throw new InputError('This run has no result to export.')
      return this.#save(await this.#options.tasks.run('exportRun', { ...run, result }, format))
    },
    exportCase: async ({ studyId }) =>
      this.#save(await this.#options.tasks.run('exportCase', this.#files.current.readStudy(studyId))),
    saveFile: ({ file }) => this.#save(file),
    coordination: () => this.#coordination.state,
    openCoordination: ({ file }) => this.#coordination.open(file).then(() => this.#coordination.state),
    reopenCoordination: async ({ studyId }) => {
      if (this.#coordination.state?.studyId !== studyId)
        await this.#coordination.open(this.#files.current.readStudy(studyId).caseFile)
      return this.#coordination.state
    },
    showCoordinatedRun: ({ runId }) => this.#coordination.show(runId),
    closeCoordination: () => this.#coordination.close(),
    connectBroker: ({ access }) => this.#coordination.connect(access),
    disconnectBroker: () => this.#coordination.disconnect(),
    startCoordination: ({ settings }) => this.#coordination.start(settings),
    cancelCoordination: () => this.#coordination.cancel(),
    exportCoordination: async ({ format }) => this.#save(await this.#coordination.export(format)),
  }

  async #import(caseFile: CaseFile, title = parse(caseFile.name).name): Promise<Study> {
    const { powerCase } = await this.#options.tasks.run('parseCase', caseFile)
    const busCount = busCountOf(powerCase)
    const study = { name: this.#freeName(title), caseFile, caseName: powerCase.name, busCount }
    return this.#study(this.#files.current.store.addStudy({ ...study, settings: startingSettings(busCount) }))
  }

  async #study(studyId: number): Promise<Study> {
    const file = this.#files.current
    const parsed = await this.#options.tasks.run('parseCase', file.readStudy(studyId).caseFile)
    // Read again: a run may have ended, or a change arrived, while the case was parsed.
    const { caseFile, ...study } = file.readStudy(studyId)
    return {
      ...study,
      ...file.listRuns(studyId),
      powerCase: parsed.powerCase,
      caseOptions: caseFile.options ?? {},
      caseOptionsSha256: optionsSha256(caseFile.options),
      warnings: parsed.warnings,
    }
  }

  #freeName(wanted: string): string {
    const taken = new Set(this.#files.current.listStudies().map((study) => study.name))
    let name = wanted
    for (let count = 2; taken.has(name); count++) name = `${wanted} (${count})`
    return name
  }

  async #save({ warnings, ...file }: ExportedFile): Promise<Saved> {
    if (!this.#options.dialogs) return { download: file, ...(warnings && { warnings }) }
    const path = await this.#options.dialogs.chooseTarget(file.name)
    if (!path) return null
    if (this.#files.isOpen(path)) throw cannot('save', path, 'it is the study file that is open. Choose another name')
    await writeFileSafely(path, file.bytes)
    return { path, ...(warnings && { warnings }) }
  }

  async #studyFileTarget(typed: string | undefined, suggestedName: string): Promise<string | undefined> {
    const chosen = typed ? undefined : await this.#dialogs().chooseTarget(`${suggestedName}.${STUDY_EXTENSION}`)
    const named = typed ? typedPath(typed) : chosen
    if (!named) return undefined
    const path = extname(named).toLowerCase() === `.${STUDY_EXTENSION}` ? named : `${named}.${STUDY_EXTENSION}`
    if (path !== chosen && existsSync(path)) throw cannot('save', path, 'it exists already. Choose another name')
    return path
  }

  async #changeFile(change: () => Promise<void>): Promise<Workspace> {
    this.#refuseWhileRunning()
    await change()
    this.#coordination.showLatest()
    this.#announceFile()
    return this.#files.workspace()
  }

  #refuseWhileRunning(): void {
    if (this.running) throw new InputError('A study is running. Let it finish, or cancel it, before you change files.')
  }

  #dialogs(): Dialogs {
    if (!this.#options.dialogs) throw new InputError("Type the study file's path.")
    return this.#options.dialogs
  }

  #announceFile(): void {
    this.#options.onFileChange?.(this.#files.current.store.path, this.#files.recentPaths())
  }

  #notify(message: string): void {
    this.#emit({ kind: 'failure', failure: { message, problems: [] } })
  }

  #emit(event: AppEvent): void {
    if (!this.#listeners.size && event.kind !== 'progress') this.#undelivered.push(event)
    for (const listener of this.#listeners) listener(event)
  }
}

function unpackRequest(message: Uint8Array): unknown {
  try {
    return unpack(message)
  } catch {
    throw new InputError('Invalid request: it is not MessagePack.')
  }
}
