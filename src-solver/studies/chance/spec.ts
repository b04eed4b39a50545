import { z } from 'zod'
import { compared, interval, judged, limit, real } from '../common/schemas.ts'
import type { CommonSettings } from '../common/settings.ts'
import { USUAL_RISK } from '../common/verdict.ts'

/** A smaller risk takes over 50,000 power flows a round. At a half, no margin is needed. */
export const RISK_RANGE = { min: 0.001, max: 0.4 } as const

export const chanceSettings = z.object({
  /** How often each limit may be broken. */
  risk: z.number().min(RISK_RANGE.min).max(RISK_RANGE.max).default(USUAL_RISK),
  frontier: z.boolean().default(false),
})

/** A schedule operated in fresh scenarios, with the chosen participation and voltage holding. */
const evaluation = judged.extend({
  /** The probability that the power flow has a solution which breaks no limit. */
  withinAllLimits: real,
  withinAllInterval: interval,
})

const frontierPoint = z.object({
  risk: real,
  generationCost: real,
  reserveUpMw: real,
  unheldCount: real,
  /** How often the worst of them is broken; null where none is unheld. */
  worstUnheld: real.nullable(),
  withinAllLimits: real,
})

export const chanceFindings = z.object({
  kind: z.literal('chance'),
  risk: real.optional(),
  /** The solves with margins. */
  rounds: real.optional(),
  /** The generation cost above that of the same problem without margins, in $/h. */
  marginCost: real.optional(),
  /** Each margin that binds, in its limit's unit; dearest first by `margin` × `shadowPrice`. */
  margins: z.array(limit.extend({ margin: real, shadowPrice: real })).optional(),
  /** Most often broken first. */
  unheldLimits: z.array(limit.extend({ probability: real })).optional(),
  /** Across operators it stands in place of those two lists. */
  byRegion: z
    .array(z.object({ region: real, participation: real, reserveUpMw: real, reserveDownMw: real, unheldCount: real }))
    .optional(),
  evaluation: compared(evaluation).optional(),
  frontier: z.array(frontierPoint).optional(),
})

export type ChanceSettings = CommonSettings & z.output<typeof chanceSettings>
export type ChanceFindings = z.output<typeof chanceFindings>
export type ChanceEvaluation = z.output<typeof evaluation>
export type RiskPoint = z.output<typeof frontierPoint>
