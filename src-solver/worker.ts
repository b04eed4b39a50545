import { loadKernel } from './kernel/arena.ts'
import type { Grid } from './network/grid.ts'
import type { Pause } from './nlp/joined-problem.ts'
import { answerCalls, type Perform, type Port } from './regions/messages.ts'
import { Region } from './regions/region.ts'
import { looseTiesOf } from './regions/tie-shares.ts'
import type { Crew } from './runtime/crew.ts'
import type { WorkerRole } from './runtime/host.ts'
import type { RegionData } from './runtime/operators/region-flows.ts'

export { loadKernel }
export { collectGarbageWith } from './kernel/garbage.ts'

// A region on this machine starts sooner without this.
const studies = (): Promise<typeof import('./study-worker.ts')> => import('./study-worker.ts')

/** Loads the program of a worker of that kind. */
export async function loadProgram(kind: WorkerRole['kind']): Promise<void> {
  if (kind === 'study') await studies()
}

/** A Schur complement is made for the one answer, and is nearly all that a `newton` iteration sends. */
function spentBy(operation: string, answer: unknown): ArrayBuffer[] {
  return operation === 'factor' ? [(answer as { schur: Float64Array<ArrayBuffer> }).schur.buffer] : []
}

/** The whole program of a worker. What it is first given to load makes it a region's or a study's. */
export function serve(port: Port, pause?: Pause): void {
  let perform: Perform
  answerCalls(port, spentBy, (operation, request, emit) => {
    if (operation === 'ready') return loadProgram(request as WorkerRole['kind']).then(() => void loadKernel())
    if (operation === 'loadStudy')
      return studies().then(({ loadStudy }) => void (perform = loadStudy(request as Crew['study'], pause)))
    if (operation === 'loadFlows')
      return studies().then(async ({ loadFlows }) => void (perform = await loadFlows(request as RegionData, perform)))
    if (operation === 'selectScenarios') {
      const { powerCase, settings } = request as Crew['study']
      return studies().then(({ selectScenarios }) => selectScenarios(powerCase, settings))
    }
    if (operation !== 'loadRegion') return perform(operation, request, emit)
    const region = new Region(request as Grid)
    perform = (name, argument) => region.perform(name, argument)
    return { looseTies: looseTiesOf(region.network) }
  })
}
