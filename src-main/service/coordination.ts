import {
  InputError,
  jointSettingsSchema,
  readCoordinatorPart,
  tiesOf,
  tiesOfRegion,
  type CoordinatorPart,
  type JointSettings,
  type SolveStatus,
  STATUS_NAMES,
} from '../../src-solver/index.ts'
import type { UserFile } from '../api/contract.ts'
import type { BrokerAccess, Coordination, OperatorEvent, TableFormat } from '../api/operators-contract.ts'
import type { Switchboard } from '../broker/switchboard.ts'
import { refusalOf } from '../store/file-error.ts'
import type { RecordedRun } from '../store/recorded-run.ts'
import { coordinatedStudy, type RunOutcome } from '../store/records.ts'
import { describeFailure } from './failure.ts'
import { VERSION } from './installation.ts'
import { outcomeOf } from './outcome.ts'
import type { WorkingFile } from './working-file.ts'

const NO_RUN = { runId: null, result: null, saveError: null, failure: null }

interface Session {
  caseFile: UserFile
  part: CoordinatorPart
  state: Coordination
  board?: Switchboard
  run?: { abort: AbortController; ended: Promise<void> }
}

/** The app as the coordinator of operators. Its runs go into the open study file. NATS is loaded on connecting. */
export class CoordinationService {
  readonly #file: () => WorkingFile
  readonly #emit: (event: OperatorEvent) => void
  #session?: Session

  constructor(file: () => WorkingFile, emit: (event: OperatorEvent) => void) {
    this.#file = file
    this.#emit = emit
  }

  get state(): Coordination | null {
    return this.#session?.state ?? null
  }

  get busy(): boolean {
    return this.#session?.run !== undefined
  }

  async open({ name, bytes }: UserFile): Promise<void> {
    if (this.busy) throw new InputError('The operators are running a study. Let it finish, or cancel it, first.')
    const part = readCoordinatorPart(bytes, name)
    const ties = tiesOf(part)
    await this.close()
    const state: Coordination = {
      fileName: name,
      study: part.study,
      tieLineCount: ties.length,
      regions: part.regions.map((region) => {
        return { region, tieLineCount: tiesOfRegion(ties, region).length, presence: 'absent' }
      }),
      hasDefaultUrl: Boolean(process.env.NATS_URL),
      settings: jointSettingsSchema.parse({}),
      ...{ server: null, running: false, studyId: null, runs: [], ...NO_RUN },
    }
    this.#session = { caseFile: { name, bytes }, part, state }
    this.showLatest()
  }

  /** The newest run that the open study file has of this coordinator's file. */
  showLatest(): void {
    const session = this.#session
    if (!session) return
    this.#change(session, { ...this.#stored(session), ...NO_RUN })
    const [latest] = session.state.runs
    const refusal = latest && refusalOf(() => this.show(latest.id))
    if (refusal) this.#change(session, { failure: refusal.message })
  }

  listRuns(): void {
    if (this.#session) this.#change(this.#session, this.#stored(this.#session))
  }

  show(runId: number): void {
    const session = this.#current()
    if (session.run) throw new InputError('A run is under way. Let it finish, or cancel it, first.')
    if (!session.state.runs.some(({ id }) => id === runId))
      throw new InputError(`These operators have no run ${runId}.`)
    const { summary, result } = this.#file().readRun(runId)
    const settings = jointSettingsSchema.parse({ ...summary.settings, waitSeconds: session.state.settings.waitSeconds })
    this.#change(session, { runId, settings, result, saveError: summary.saveError ?? null, failure: null })
  }

  #stored({ caseFile }: Session): Pick<Coordination, 'studyId' | 'runs'> {
    const studyId = this.#file().store.findStudy(caseFile) ?? null
    const runs = (studyId === null ? [] : this.#file().listRuns(studyId).runs)
      .filter(({ status }) => status in STATUS_NAMES)
      .map(({ id, name, status }) => ({ id, name, status: status as SolveStatus }))
    return { studyId, runs }
  }

  async close(): Promise<void> {
    if (!this.#session) return
    await this.disconnect()
    this.#session = undefined
    this.#emit({ kind: 'coordination', coordination: null })
  }

  /** A refusal becomes the state's `failure`. */
  async connect(access: BrokerAccess): Promise<void> {
    const session = this.#current()
    await this.disconnect()
    this.#change(session, { failure: null })
    await this.#connect(session, access).catch((error) =>
      this.#change(session, { failure: describeFailure(error).message }),
    )
  }

  async #connect(session: Session, given: BrokerAccess): Promise<void> {
    const { accessWarnings, serverOf, withEnvironment } = await import('../broker/access.ts')
    const { Switchboard } = await import('../broker/switchboard.ts')
    const access = withEnvironment(given)
    const server = { host: serverOf(access).host, reachable: true, warnings: accessWarnings(access) }
    const board = await Switchboard.connect(session.part, access, {
      onPresence: (region, presence) => {
        const regions = session.state.regions.map((each) => (each.region === region ? { ...each, presence } : each))
        this.#change(session, { regions })
      },
      onConnectionChange: (reachable) => session.board && this.#change(session, { server: { ...server, reachable } }),
    })
    if (session !== this.#session || session.board) return board.close()
    session.board = board
    this.#change(session, { server })
    void board.refusal.then(async ({ message }) => {
      if (board !== this.#session?.board) return
      await this.disconnect()
      this.#change(session, { failure: message })
    })
  }

  async disconnect(): Promise<void> {
    const session = this.#current()
    const { board, run } = session
    if (!board) return
    session.board = undefined
    run?.abort.abort()
    await run?.ended
    await board.close()
    const regions = session.state.regions.map((region) => ({ ...region, presence: 'absent' as const }))
    this.#change(session, { server: null, regions })
  }

  start(settings: JointSettings): void {
    const session = this.#current()
    const { board } = session
    if (!board) throw new InputError('Connect to the NATS server first.')
    if (session.run) throw new InputError('A run is under way already.')
    const abort = new AbortController()
    const finishRecord = this.#record(session, settings)
    this.#change(session, { ...this.#stored(session), settings, running: true, ...NO_RUN })
    const ended = outcomeOf(
      (onProgress) => board.run(settings, { signal: abort.signal, onProgress }),
      (progress) => this.#emit({ kind: 'coordination-progress', progress }),
    ).then((outcome) => {
      session.run = undefined
      this.#change(session, { running: false, ...outcome, ...finishRecord(outcome) })
      refusalOf(() => this.listRuns())
    })
    session.run = { abort, ended }
  }

  /** Enters a run, and returns the function that stores its outcome. A file that refuses either does not stop the run. */
  #record(
    { caseFile, part }: Session,
    settings: JointSettings,
  ): (outcome: RunOutcome) => Pick<Coordination, 'runId' | 'saveError'> {
    const file = this.#file()
    let run: RecordedRun
    const refusal = refusalOf(() => {
      const studyId = file.store.findStudy(caseFile) ?? file.store.addStudy(coordinatedStudy(caseFile, part))
      const input = { studyId, caseFile, edits: [], settings, version: VERSION, startedAt: new Date().toISOString() }
      run = file.beginRun(file.readStudy(studyId), input)
    })
    return (outcome) => {
      if (refusal) return { runId: null, saveError: refusal.message }
      const { id, saveError = null } = file.finishRun(run, outcome)
      return { runId: 'result' in outcome ? id : null, saveError }
    }
  }

  cancel(): void {
    this.#session?.run?.abort.abort()
  }

  async export(format: TableFormat): Promise<UserFile> {
    const { result, study } = this.#current().state
    if (!result) throw new InputError('There is no result to export.')
    const { exportTables } = await import('../export/export-run.ts')
    const { jointTables } = await import('../export/operator-tables.ts')
    return exportTables(format, study, jointTables(result))
  }

  #current(): Session {
    if (!this.#session) throw new InputError("Open a coordinator's file first.")
    return this.#session
  }

  #change(session: Session, change: Partial<Coordination>): void {
    session.state = { ...session.state, ...change }
    if (session === this.#session) this.#emit({ kind: 'coordination', coordination: session.state })
  }
}
