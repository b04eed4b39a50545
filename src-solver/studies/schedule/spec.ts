import { z } from 'zod'
import { compared, interval, judged, real, reals } from '../common/schemas.ts'
import type { CommonSettings } from '../common/settings.ts'

export const scheduleSettings = z.object({
  frontier: z.boolean().default(false),
  targetLosp: z.number().gt(0).lt(1).optional(),
})

/** `losp`: the probability that the power flow needs more slack power than scheduled, or diverges. */
const losp = z.object({ losp: real, lospInterval: interval })

/** A schedule judged on a set of scenarios. */
const evaluation = judged.extend({
  ...losp.shape,
  generationCost: real,
  expectedShedMw: real,
  /** Generation cost + penalty × expected bus-by-bus shed. */
  totalCost: real,
  shortfallMw: real,
  /** Generation cost + penalty × `shortfallMw`. */
  systemCost: real,
  /** Slack power above schedule in each scenario (negative: below); NaN where the flow diverged. */
  extraSlackMw: reals,
})

const frontierPoint = losp.extend({ penalty: real, generationCost: real, shortfallMw: real })

export const scheduleFindings = z.object({
  kind: z.literal('schedule'),
  /** On the unreduced scenarios, and on fresh ones. */
  evaluation: compared(evaluation).optional(),
  outOfSample: compared(evaluation).optional(),
  /** The objective on all scenarios, of the schedule from the kept ones and of the schedule from all of them. */
  reductionCost: z.object({ reducedTotalCost: real, fullTotalCost: real }).optional(),
  frontier: z.array(frontierPoint).optional(),
  /** Its `confirmation` is on scenarios that the search did not use. */
  target: z
    .object({ targetLosp: real, met: z.boolean(), penalty: real, confirmation: losp.extend({ scenarioCount: real }) })
    .optional(),
})

export type ScheduleSettings = CommonSettings & z.output<typeof scheduleSettings>
export type ScheduleFindings = z.output<typeof scheduleFindings>
export type ScheduleEvaluation = z.output<typeof evaluation>
export type FrontierPoint = z.output<typeof frontierPoint>
