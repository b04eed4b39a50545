import { z } from 'zod'
import { LIMIT_NAMES } from '../../network/limit-names.ts'
import type { LimitKind } from '../../network/limits.ts'

// The parts of which kinds of study make the schemas of their findings.

/** NaN and infinities too, which `z.number` refuses. */
export const real = z.custom<number>((value) => typeof value === 'number', 'expected a number')
export const reals = z.custom<Float64Array>((value) => value instanceof Float64Array, 'expected numbers')
/** A 95% interval. */
export const interval = z.tuple([real, real])

export const limit = z.object({
  kind: z.enum(Object.keys(LIMIT_NAMES) as LimitKind[]),
  element: z.enum(['bus', 'generator', 'branch', 'dcline']),
  id: z.number(),
  limit: real,
  unit: z.enum(['p.u.', 'MVA', 'MW', 'Mvar', 'deg']),
})

/** The power flows on which a schedule was judged. */
export const judged = z.object({
  scenarioCount: real,
  divergedCount: real,
  /** Limits that some of them violate, most often first. */
  violations: z.array(limit.extend({ probability: real, worstExcess: real })),
  /** In place of that list, across operators. */
  violationCounts: z.object({ broken: real, frequent: real, unitsOutside: real }).optional(),
})

export function compared<Figures extends z.ZodType>(
  figures: Figures,
): z.ZodObject<Record<'baseline' | 'proposed', Figures>> {
  return z.object({ baseline: figures, proposed: figures })
}
