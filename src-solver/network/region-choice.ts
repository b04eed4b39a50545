import { z } from 'zod'
import { MAX_REGIONS } from './region-limit.ts'

export const regionChoice = z.discriminatedUnion('kind', [
  /** The area column where it gives a usable number of regions, otherwise a split in two. */
  z.object({ kind: z.literal('auto') }),
  z.object({ kind: z.literal('area') }),
  z.object({
    kind: z.literal('count'),
    count: z.number().int().min(1).max(MAX_REGIONS, `Tieline runs at most ${MAX_REGIONS} regions`),
  }),
  z.object({ kind: z.literal('assigned'), buses: z.array(z.object({ bus: z.int(), region: z.int() })) }),
])

export type RegionChoice = z.output<typeof regionChoice>
