import type { Pause } from './nlp/joined-problem.ts'
import { performOn, type Perform } from './regions/messages.ts'
import type { Crew } from './runtime/crew.ts'
import type { RegionData } from './runtime/operators/region-flows.ts'
import { WholeNetwork } from './runtime/whole-network.ts'
import { ChanceJobs } from './studies/chance/jobs.ts'
import { OutageJobs } from './studies/outages/jobs.ts'
import { RecourseJobs } from './studies/recourse/jobs.ts'
import { ScheduleJobs } from './studies/schedule/jobs.ts'
import { SecureJobs } from './studies/secure/jobs.ts'

export { selectScenarios } from './scenarios/prepare.ts'

/** The work that each kind of study does in a worker. */
const JOBS: Record<string, new (whole: WholeNetwork) => object> = {
  schedule: ScheduleJobs,
  recourse: RecourseJobs,
  chance: ChanceJobs,
  outages: OutageJobs,
  secure: SecureJobs,
}

export const loadStudy = (study: Crew['study'], pause?: Pause): Perform =>
  performOn(new WholeNetwork(study, pause), JOBS)

/**
 * For an operator, whose worker holds its own region's power flows too. `ofRegion` goes on answering for its problem.
 * These modules bring the protocol's schemas, which a local study does without.
 */
export async function loadFlows(data: RegionData, ofRegion: Perform): Promise<Perform> {
  const { RegionFlows } = await import('./runtime/operators/region-flows.ts')
  const { OperatorMarginJobs } = await import('./studies/chance/operator-jobs.ts')
  const ofOperator = performOn(new RegionFlows(data), { margins: OperatorMarginJobs })
  return (name, ...rest) =>
    name.includes('.') ? ofOperator(name.replace(/^flows\./, ''), ...rest) : ofRegion(name, ...rest)
}
