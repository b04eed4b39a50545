import type { Schedule } from '../network/dispatch.ts'
import type { Crew } from './crew.ts'
import type { FirstStage } from './evaluate-recourse.ts'
import type { Comparison, RecourseEvaluation } from './evaluation-types.ts'
import type { ScenarioChoice } from './whole-network.ts'

/** The fresh scenarios of the out-of-sample figures. No search uses them. */
export const outOfSample = (count: number): ScenarioChoice => ({ count, stream: 0 })

/** Scenarios in one job of the recourse evaluation. Fixed, so that the numbers do not depend on the machine. */
const SECOND_STAGE_CHUNK = 125

interface Watched {
  /** Of scenarios judged, over both schedules. */
  onProgress(done: number): void
}

/** One handler for each of several jobs, which reports the sum of their counts. */
function progressOf(jobs: number, { onProgress }: Watched): ((done: unknown) => void)[] {
  const counts = new Float64Array(jobs)
  return Array.from(counts, (_, job) => (done) => {
    counts[job] = done as number
    onProgress(counts.reduce((sum, count) => sum + count))
  })
}

export async function compareSchedules(
  crew: Crew,
  schedules: Comparison<Schedule>,
  { penalty, on, ...watched }: Watched & { penalty: number; on: ScenarioChoice },
): Promise<Comparison> {
  const { calls } = await crew.studyWorker()
  const [first, second] = progressOf(2, watched)
  const baseline = await calls.evaluate({ schedule: schedules.baseline, penalty, on, violations: true }, first)
  first(baseline.scenarioCount)
  return {
    baseline,
    proposed: await calls.evaluate({ schedule: schedules.proposed, penalty, on, violations: true }, second),
  }
}

/** The rule of thumb and the recourse model's first stage, each under the second stages of the same fresh scenarios. */
export async function compareFirstStages(
  crew: Crew,
  solved: { baseline: Schedule; states: Schedule[] },
  { penalty, reservePrice, count, ...watched }: Watched & { penalty: number; reservePrice: number; count: number },
): Promise<Comparison<RecourseEvaluation>> {
  const workers = await crew.studyWorkers()
  const stages = await workers[0].calls.firstStages(solved)
  const chunks = Math.ceil(count / SECOND_STAGE_CHUNK)
  const progress = progressOf(2 * chunks, watched)
  const judge = async (stage: FirstStage, firstJob: number): Promise<RecourseEvaluation> => {
    const jobs = Array.from({ length: chunks }, async (_, chunk) => {
      const job = firstJob + chunk
      const range = { first: chunk * SECOND_STAGE_CHUNK, end: Math.min(count, (chunk + 1) * SECOND_STAGE_CHUNK) }
      const found = await workers[job % workers.length].calls.secondStages(
        { stage, on: outOfSample(count), penalty, ...range },
        progress[job],
      )
      progress[job](range.end - range.first)
      return found
    })
    return workers[0].calls.summariseRecourse({ stage, stages: await Promise.all(jobs), reservePrice })
  }
  const [baseline, proposed] = await Promise.all([judge(stages.baseline, 0), judge(stages.proposed, chunks)])
  return { baseline, proposed }
}
