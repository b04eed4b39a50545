import type { Calls } from '../../regions/worker-link.ts'
import type { Backend } from '../../runtime/backend.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import type { ScheduleJobs } from './jobs.ts'
import type { FrontierPoint } from './spec.ts'
import { knownFigures } from './unknowns.ts'

export type Worker = Calls<ScheduleJobs>

/** Penalties as multiples of the baseline's mean bus price. Near 2 a bus is scheduled its median load, and LOSP is a half. */
const SWEEP = [1.5, 1.8, 2, 2.2, 2.4, 2.7, 3, 3.5, 4, 5, 7, 10, 15, 30, 100, 1000]
/** Each chain of warm starts is one worker's job. Their number is fixed, so the numbers do not depend on the machine. */
const CHAINS = 4
const BISECTIONS = 8
const MAX_CONFIRMATIONS = 4
/** Stream 0 is the out-of-sample evaluation's. */
const SEARCH_STREAM = 1

export interface SweepPlan {
  /** $/MWh. */
  meanPrice: number
  /** How many scenarios each schedule is judged on. */
  count: number
  onProgress(done: number, total: number): void
}

/** Enough scenarios for about a hundred losses at the target, which puts the interval within a fifth of it. */
export function searchSize(targetLosp: number): number {
  return Math.min(20_000, Math.max(2000, Math.ceil(100 / targetLosp)))
}

async function judge(
  calls: Worker,
  penalty: number,
  on: ScenarioChoice,
  start: 'cold' | 'warm',
): Promise<FrontierPoint | undefined> {
  const schedule = await calls.scheduleAt({ penalty, start })
  if (!schedule) return undefined
  const evaluation = await calls.evaluate({ schedule, penalty, on, violations: false })
  const { generationCost, losp, lospInterval, shortfallMw } = knownFigures(evaluation)
  return { penalty, generationCost, losp, lospInterval, shortfallMw }
}

/** Cost and LOSP over a range of penalties, by rising penalty. A penalty whose solve fails is left out. */
export async function sweepFrontier(
  backend: Backend,
  { meanPrice, count, onProgress }: SweepPlan,
): Promise<FrontierPoint[]> {
  const points: FrontierPoint[] = []
  const length = SWEEP.length / CHAINS
  let done = 0
  const chains = Array.from({ length: CHAINS }, (_, chain) => SWEEP.slice(chain * length, (chain + 1) * length))
  await backend.map('schedule', chains, async (worker: Worker, multiples) => {
    for (const [k, multiple] of multiples.entries()) {
      const point = await judge(worker, multiple * meanPrice, { count, stream: SEARCH_STREAM }, k ? 'warm' : 'cold')
      if (point) points.push(point)
      onProgress(++done, SWEEP.length)
    }
  })
  return points.sort((a, b) => a.penalty - b.penalty)
}

/**
 * The least penalty whose schedule meets the target with its whole 95% interval on the search's scenarios, and then
 * on scenarios that the search never saw. After a failed confirmation it aims lower and confirms on yet another set.
 * Where no penalty does, it is the cheapest of those with the least LOSP. New points are added to `frontier`.
 */
export async function searchTarget(
  worker: Worker,
  frontier: FrontierPoint[],
  { targetLosp, count, onProgress }: SweepPlan & { targetLosp: number },
): Promise<{ penalty: number; confirmOn: ScenarioChoice }> {
  for (let attempt = 1, aim = targetLosp; ; attempt++, aim *= 0.8) {
    const confirmOn = { count, stream: SEARCH_STREAM + attempt }
    const meets = (point: FrontierPoint): boolean => point.lospInterval[1] <= aim
    for (let step = 0; step < BISECTIONS && frontier.findIndex(meets) > 0; step++) {
      onProgress(step, BISECTIONS)
      const above = frontier.findIndex(meets)
      const penalty = Math.sqrt(frontier[above - 1].penalty * frontier[above].penalty)
      const point = await judge(worker, penalty, { count, stream: SEARCH_STREAM }, step ? 'warm' : 'cold')
      if (point) frontier.splice(above, 0, point)
    }
    const found = frontier.find(meets)
    if (!found)
      return { penalty: frontier.reduce((best, point) => (point.losp < best.losp ? point : best)).penalty, confirmOn }
    const confirmed = await judge(worker, found.penalty, confirmOn, 'cold')
    if ((confirmed && confirmed.losp <= targetLosp) || attempt === MAX_CONFIRMATIONS)
      return { penalty: found.penalty, confirmOn }
  }
}
