import { z } from 'zod'

/** How often the coordinator asks each region how it stands. */
export const PROBE_MS = 500

/** Random: of one run, or of one start of a region's program. */
const token = z.string().max(64)
const count = z.int().min(0)

export const toRegion = z.discriminatedUnion('kind', [
  /** `turn` counts the calls sent so far. Without `run` it only asks who is there. */
  z.object({ kind: z.literal('probe'), run: token.optional(), turn: count }),
  /** A run's calls are numbered from 0, and each is sent once the one before is answered. */
  z.object({
    kind: z.literal('call'),
    run: token,
    instance: token,
    id: count,
    operation: z.string(),
    request: z.unknown().optional(),
  }),
  z.object({ kind: z.literal('abort'), run: token, reason: z.string().max(1000) }),
])

export const fromRegion = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('status'),
    instance: token,
    /** As in the probe that this answers. */
    run: token.optional(),
    turn: count,
    /** How many of that run's calls it has taken, and whether it is still at the last. */
    taken: count,
    working: z.boolean(),
    /** It serves another run. */
    busy: z.boolean(),
  }),
  z.object({
    kind: z.literal('reply'),
    run: token,
    instance: token,
    id: count,
    answer: z.unknown().optional(),
    failure: z.string().max(1000).optional(),
  }),
  /** It has started, or could not read a message. */
  z.object({ kind: z.literal('hello') }),
])

export type ToRegion = z.output<typeof toRegion>
export type FromRegion = z.output<typeof fromRegion>

/** The two subjects of one region. The example server configuration grants by this layout. */
export function subjectsOf(study: string, region: number): { calls: string; replies: string } {
  return { calls: `tieline.${study}.${region}.calls`, replies: `tieline.${study}.${region}.replies` }
}
