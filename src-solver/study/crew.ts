import type { PowerCase } from '../network/case.ts'
import { WorkerLink, type Calls } from '../regions/worker-link.ts'
import type { RunHost, WorkerRole } from './host.ts'
import type { RegionStatus } from './progress.ts'
import type { StudySettings } from './settings.ts'
import type { RegionWorker, StudyWorker } from './worker.ts'

/** Sweeps and evaluations gain little from more workers than this, and each holds the whole network. */
const MAX_STUDY_WORKERS = 8

export class Cancelled extends Error {}

/** A run's workers. Each is started when first asked for, and all stop when the run ends or is cancelled. */
export class Crew {
  private readonly host: RunHost
  private readonly study: { powerCase: PowerCase; settings: StudySettings }
  private readonly regions = new Map<number, WorkerLink<RegionWorker>>()
  private readonly studies: { link: WorkerLink<StudyWorker>; loaded?: Promise<void> }[] = []
  private ended?: Error

  constructor(host: RunHost, study: { powerCase: PowerCase; settings: StudySettings }) {
    this.host = host
    this.study = study
    if (host.signal?.aborted) this.ended = new Cancelled()
    host.signal?.addEventListener('abort', this.stop)
  }

  /** Resolves once the first study worker, and the workers of `regions`, have loaded their program. */
  async muster(regions: number[]): Promise<void> {
    await Promise.all(
      [this.studyLink(0).link, ...regions.map((region) => this.region(region))].map(({ calls }) => calls.ready()),
    )
  }

  async studyWorker(index = 0): Promise<{ calls: Calls<StudyWorker> }> {
    const worker = this.studyLink(index)
    await (worker.loaded ??= worker.link.calls.loadStudy(this.study))
    return worker.link
  }

  /** As many study workers as are worth running at once. */
  studyWorkers(): Promise<{ calls: Calls<StudyWorker> }[]> {
    const count = Math.max(1, Math.min(this.host.parallelism, MAX_STUDY_WORKERS))
    return Promise.all(Array.from({ length: count }, (_, index) => this.studyWorker(index)))
  }

  region(region: number): WorkerLink<RegionWorker> {
    if (!this.regions.has(region)) {
      this.report(region, 'starting')
      this.regions.set(region, this.link({ kind: 'region', region }, `Region ${region}`))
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
