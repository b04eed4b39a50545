import { z } from 'zod'
import type { Outage } from '../../network/outage.ts'
import { counted } from '../../network/quantities.ts'

const rows = z.array(z.int().positive())
const busChange = z.object({
  bus: z.number(),
  quantity: z.enum(['loadMw', 'loadMvar', 'currentMw', 'currentMvar', 'shuntMw', 'shuntMvar', 'generationMw']),
  scale: z.number(),
  add: z.number(),
  toBus: z.number().optional(),
})

export const outageSchema = z.object({
  label: z.string(),
  branchRows: rows,
  generatorRows: rows,
  dcLineRows: rows.optional(),
  busIds: z.array(z.number()).optional(),
  closedBranchRows: rows.optional(),
  changes: z.array(busChange).optional(),
}) satisfies z.ZodType<Outage>

export const skippedOutage = z.object({ label: z.string(), reason: z.string() })

export const OUTAGE_SETS = ['branches', 'generators', 'all'] as const

/** Every element of a kind in turn, or a file's list. */
export const outageChoice = z.union([
  z.enum(OUTAGE_SETS),
  z.object({ name: z.string(), outages: z.array(outageSchema), skipped: z.array(skippedOutage) }),
])

export type OutageChoice = z.output<typeof outageChoice>

export function describeOutageChoice(choice: OutageChoice): string {
  if (typeof choice !== 'string') return `${counted(choice.outages.length, 'outage')} from ${choice.name}`
  return { branches: 'each branch', generators: 'each generator', all: 'each branch and each generator' }[choice]
}
