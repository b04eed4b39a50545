import type { PowerCase } from '../network/case.ts'
import { WorkerLink, type Calls } from '../regions/worker-link.ts'
import type { Grid } from '../network/grid.ts'
import type { Emit } from '../regions/messages.ts'
import type { RegionOperations } from '../regions/region-protocol.ts'
import type { ScenarioSelection } from '../scenarios/prepare.ts'
import type { ScenarioSettings } from '../scenarios/settings.ts'
import type { RunHost, WorkerRole } from './host.ts'
import type { RegionStatus } from './progress.ts'
import type { RuntimeSettings } from './settings.ts'
import type { WholeNetwork } from './whole-network.ts'

/** Sweeps and evaluations gain little from more workers than this, and each holds the whole network. */
const MAX_STUDY_WORKERS = 8

/** A worker answers `ready` as soon as its program is loaded. */
interface StudyWorker extends Pick<WholeNetwork, keyof WholeNetwork> {
  ready(kind: 'study'): void
  loadStudy(study: Crew['study']): void
}

export interface RegionWorker extends RegionOperations {
  ready(kind: 'region'): void
  loadRegion(grid: Grid): { looseTies: number[] }
  reprice(penalty: number): void
  /** For an operator, whose own thread must stay free to answer the coordinator during a long reduction. */
  selectScenarios(request: { powerCase: PowerCase; settings: ScenarioSettings }): ScenarioSelection
}

export class Cancelled extends Error {}

/** A run's workers. Each is started when first asked for, and all stop when the run ends or is cancelled. */
export class Crew {
  readonly study: { powerCase: PowerCase; settings: RuntimeSettings & { secure?: boolean } }
  private readonly host: RunHost
  private readonly regions = new Map<number, WorkerLink<RegionWorker>>()
  private readonly studies: { link: WorkerLink<StudyWorker>; loaded?: Promise<unknown> }[] = []
  private ended?: Error

  constructor(host: RunHost, study: Crew['study']) {
    this.host = host
    this.study = study
    if (host.signal?.aborted) this.ended = new Cancelled()
    host.signal?.addEventListener('abort', this.stop)
  }

  /** Resolves once the first study worker, and the workers of `regions` of even size, have loaded their program. */
  async muster(regions: number[]): Promise<void> {
    await Promise.all([
      this.studyLink(0).link.calls.ready('study'),
      ...regions.map((region) => this.region(region, 1 / regions.length).calls.ready('region')),
    ])
  }

  /** Cores that are free while one worker is busy; at least one. */
  get spareCores(): number {
    return Math.max(1, this.host.parallelism - 1)
  }

  get first(): Calls<StudyWorker> {
    return this.studyWorker(0, '')
  }

  /** One group of jobs in each of as many study workers as are worth running at once, and at most `most`. */
  jobs<Jobs>(group: string, most: number): Calls<Jobs>[] {
    const count = Math.max(1, Math.min(this.host.parallelism, MAX_STUDY_WORKERS, most))
    return Array.from({ length: count }, (_, index) => this.studyWorker(index, `${group}.`))
  }

  /** `share` is for a worker that has yet to start. See `WorkerRole`. */
  region(region: number, share?: number): WorkerLink<RegionWorker> {
    if (!this.regions.has(region)) {
      this.report(region, 'starting')
      this.regions.set(region, this.link({ kind: 'region', region, share }, `Region ${region}`))
    }
    return this.regions.get(region)!
  }

  report(region: number, status: RegionStatus): void {
    this.host.onProgress?.({ kind: 'region', region, status })
  }

  readonly stop = (): void => {
    this.ended ??= new Cancelled()
    this.host.signal?.removeEventListener('abort', this.stop)
    for (const link of [...this.regions.values(), ...this.studies.map((study) => study.link)]) link.close(this.ended)
  }

  private studyWorker<Operations>(index: number, prefix: string): Calls<Operations> {
    const worker = this.studyLink(index)
    const call = async (name: string, request: never, onEvent?: Emit): Promise<unknown> => {
      await (worker.loaded ??= worker.link.calls.loadStudy(this.study))
      return worker.link.calls[(prefix + name) as 'solve'](request, onEvent)
    }
    return new Proxy({} as Calls<Operations>, { get: (_, name: string) => call.bind(null, name) })
  }

  private studyLink(index: number): Crew['studies'][number] {
    return (this.studies[index] ??= { link: this.link({ kind: 'study' }, 'The study’s process') })
  }

  private link<Operations>(role: WorkerRole, name: string): WorkerLink<Operations> {
    if (this.ended) throw this.ended
    const report = (status: RegionStatus) => (): void =>
      void (role.kind === 'region' && this.report(role.region, status))
    return new WorkerLink({
      name,
      spawn: () => this.host.spawn(role),
      metered: role.kind === 'region',
      onRestart: report('restarting'),
      onRecovery: report('solving'),
    })
  }
}
