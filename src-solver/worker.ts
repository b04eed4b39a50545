import type { Grid } from './network/grid.ts'
import { answerCalls, type Emit, type Port } from './regions/messages.ts'
import { Region } from './regions/region.ts'
import type { Crew } from './runtime/crew.ts'
import { RegionFlows, type RegionData } from './runtime/operators/region-flows.ts'
import { WholeNetwork } from './runtime/whole-network.ts'
import { selectScenarios } from './scenarios/prepare.ts'
import { ChanceJobs } from './studies/chance/jobs.ts'
import { OperatorMarginJobs } from './studies/chance/operator-jobs.ts'
import { OutageJobs } from './studies/outages/jobs.ts'
import { RecourseJobs } from './studies/recourse/jobs.ts'
import { ScheduleJobs } from './studies/schedule/jobs.ts'
import { SecureJobs } from './studies/secure/jobs.ts'

export { loadKernel } from './kernel/arena.ts'
export { collectGarbageWith } from './kernel/garbage.ts'

/** The work that each kind of study does in a worker. A call names a group and one of its methods: `schedule.evaluate`. */
const JOBS: Record<string, new (whole: WholeNetwork) => object> = {
  schedule: ScheduleJobs,
  recourse: RecourseJobs,
  chance: ChanceJobs,
  outages: OutageJobs,
  secure: SecureJobs,
}

/** The same for an operator, whose worker holds its own region's power flows. */
const OPERATOR_JOBS: Record<string, new (flows: RegionFlows) => object> = { margins: OperatorMarginJobs }

type Perform = (operation: string, request: unknown, emit: Emit) => unknown

function performOn<Site extends object>(site: Site, jobs: Record<string, new (site: Site) => object>): Perform {
  const groups: Record<string, object> = {}
  return (operation, request, emit) => {
    const [name, group] = operation.split('.').reverse()
    const target = group ? (groups[group] ??= new jobs[group](site)) : site
    return Reflect.apply(Reflect.get(target, name), target, [request, emit])
  }
}

/** The whole program of a worker. What it is first given to load makes it a region's or a study's. */
export function serve(port: Port): void {
  let perform: Perform
  answerCalls(port, (operation, request, emit) => {
    if (operation === 'loadRegion') {
      const region = new Region(request as Grid)
      perform = (name, argument) => region.perform(name, argument)
    } else if (operation === 'loadFlows') {
      const [flows, ofRegion] = [new RegionFlows(request as RegionData), perform]
      const ofOperator = performOn(flows, OPERATOR_JOBS)
      perform = (name, ...rest) =>
        name.includes('.') ? ofOperator(name.replace(/^flows\./, ''), ...rest) : ofRegion(name, ...rest)
    } else if (operation === 'loadStudy') {
      perform = performOn(new WholeNetwork(request as Crew['study']), JOBS)
    } else if (operation === 'selectScenarios') {
      const { powerCase, settings } = request as Crew['study']
      return selectScenarios(powerCase, settings)
    } else if (operation !== 'ready') return perform(operation, request, emit)
  })
}
