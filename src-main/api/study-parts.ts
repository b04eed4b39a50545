import { z } from 'zod'
import { editSchema, settingsSchema, type CaseOptions } from '../../src-solver/index.ts'

export const fileSchema = z.object({
  name: z.string().min(1).max(1024),
  bytes: z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes'),
})

const caseOptions = z.object({
  companions: z.array(fileSchema).optional(),
  costs: z.union([fileSchema, z.literal('least-losses')]).optional(),
}) satisfies z.ZodType<CaseOptions>

/** What a planner can change of a study. It is stored in this form: see docs/study-files.md. */
export const STUDY_PARTS = {
  caseOptions,
  edits: z.array(editSchema),
  positions: z.array(z.object({ bus: z.int(), x: z.number(), y: z.number() })),
  settings: settingsSchema,
}
