import { z } from 'zod'

export const MAX_REGIONS = 32
export const MAX_SCENARIOS = 100_000

const id = z.number().int()
const count = z.number().int().min(0).max(MAX_SCENARIOS)
const share = z.number().min(0).max(1)
const numbers = z.custom<Float64Array>((value) => value instanceof Float64Array)

const regionChoice = z.discriminatedUnion('kind', [
  /** The area column where it gives a usable number of regions, otherwise a split in two. */
  z.object({ kind: z.literal('auto') }),
  z.object({ kind: z.literal('area') }),
  z.object({
    kind: z.literal('count'),
    count: z.number().int().min(1).max(MAX_REGIONS, `Tieline runs at most ${MAX_REGIONS} regions`),
  }),
  z.object({ kind: z.literal('assigned'), buses: z.array(z.object({ bus: id, region: id })) }),
])

const renewableUnit = z.object({
  row: id.min(1),
  kind: z.enum(['wind', 'solar']),
  forecastMw: z.number().min(0).optional(),
  capacityMw: z.number().positive().optional(),
  /** Standard deviation of the forecast error, as a share of capacity. */
  sigma: share.optional(),
})

const uncertainty = z.object({
  sampling: z.enum(['random', 'latin-hypercube']).default('random'),
  sigmaByArea: z.array(z.object({ area: id, sigma: share })).default([]),
  sigmaByBus: z.array(z.object({ bus: id, sigma: share })).default([]),
  correlationWithinArea: share.default(0),
  correlationBetweenAreas: share.default(0),
  /** Also treat as wind and solar the units that `genfuel` and `gentype` mark so. */
  detectRenewables: z.boolean().default(false),
  renewables: z.array(renewableUnit).default([]),
})

/** Everything that decides a run's numbers, apart from the case. */
export const settingsSchema = z.object({
  method: z.enum(['auto', 'central', 'admm', 'newton']).default('auto'),
  /** ADMM to the letter of the paper. */
  paper: z.boolean().default(false),
  regions: regionChoice.default({ kind: 'auto' }),
  /** Scenarios to sample; 0 is the deterministic OPF. Unused where `scenarioTable` is given. */
  scenarios: count.default(100),
  scenarioTable: z
    .object({ name: z.string(), busIds: z.array(id), unitRows: z.array(id), probability: numbers, valuesMw: numbers })
    .optional(),
  keep: z.union([count.min(1), z.literal('all')]).default(10),
  clusters: count.min(1).default(5),
  sigma: share.default(0.1),
  seed: z.number().int().min(0).max(0xffffffff).default(1),
  uncertainty: uncertainty.prefault({}),
  /** $/MWh of shed load. Default: ten times the baseline's average cost. */
  penalty: z.number().positive().optional(),
  model: z.enum(['schedule', 'recourse']).default('schedule'),
  /** $/MW an hour, up and down alike. Default: a tenth of the baseline's average cost. */
  reservePrice: z.number().min(0).optional(),
  evaluate: z.boolean().default(true),
  /** Fresh scenarios for the out-of-sample evaluation; 0 skips it. */
  freshScenarios: count.default(1000),
  frontier: z.boolean().default(false),
  targetLosp: z.number().gt(0).lt(1).optional(),
  dcLines: z.boolean().default(false),
  /** ADMM gives up after this many rounds. */
  maxRounds: z.number().int().min(1).max(100_000).default(3000),
})

export type StudySettings = z.output<typeof settingsSchema>
export type SettingsInput = z.input<typeof settingsSchema>
export type RegionChoice = StudySettings['regions']
export type RenewableUnit = z.output<typeof renewableUnit>
