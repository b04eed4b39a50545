import { performOn, type Perform } from './regions/messages.ts'
import type { Crew } from './runtime/crew.ts'
import { WholeNetwork } from './runtime/whole-network.ts'
import { ChanceJobs } from './studies/chance/jobs.ts'
import { OutageJobs } from './studies/outages/jobs.ts'
import { RecourseJobs } from './studies/recourse/jobs.ts'
import { ScheduleJobs } from './studies/schedule/jobs.ts'
import { SecureJobs } from './studies/secure/jobs.ts'

/** The work that each kind of study does in a worker. */
const JOBS: Record<string, new (whole: WholeNetwork) => object> = {
  schedule: ScheduleJobs,
  recourse: RecourseJobs,
  chance: ChanceJobs,
  outages: OutageJobs,
  secure: SecureJobs,
}

export const loadStudy = (study: Crew['study']): Perform => performOn(new WholeNetwork(study), JOBS)
