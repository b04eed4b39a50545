// Where format 1 differs from format 2. This is frozen, so it shares no schema with the rest of the program.
import { array as list, strictObject as object, int, boolean, string, z } from 'zod'

const real = z.number()
const floats = z.custom<Float64Array>((value) => value instanceof Float64Array, 'expected an array of floats')

function reals(...names: string[]): Record<string, typeof real> {
  return Object.fromEntries(names.map((name) => [name, real]))
}

const scenarioSet = object({ busIds: list(int()), unitRows: list(int()), probability: floats, valuesMw: floats })
const model = z.enum(['schedule', 'recourse'])

/** In format 1, a setting that is left out has the value given here. */
export const settings = object({
  method: z.enum(['auto', 'central', 'admm', 'newton']).default('auto'),
  paper: boolean().default(false),
  regions: z
    .discriminatedUnion('kind', [
      object({ kind: z.literal('auto') }),
      object({ kind: z.literal('area') }),
      object({ kind: z.literal('count'), count: int() }),
      object({ kind: z.literal('assigned'), buses: list(object(reals('bus', 'region'))) }),
    ])
    .default({ kind: 'auto' }),
  scenarios: int().default(100),
  scenarioTable: scenarioSet.extend({ name: string() }).optional(),
  keep: z.union([int(), z.literal('all')]).default(10),
  clusters: int().default(5),
  sigma: real.default(0.1),
  seed: int().default(1),
  uncertainty: object({
    sampling: z.enum(['random', 'latin-hypercube']).default('random'),
    sigmaByArea: list(object(reals('area', 'sigma'))).default([]),
    sigmaByBus: list(object(reals('bus', 'sigma'))).default([]),
    correlationWithinArea: real.default(0),
    correlationBetweenAreas: real.default(0),
    detectRenewables: boolean().default(false),
    renewables: list(
      object(reals('forecastMw', 'capacityMw', 'sigma'))
        .partial()
        .extend({ row: int(), kind: z.enum(['wind', 'solar']) }),
    ).default([]),
  }).prefault({}),
  penalty: real.optional(),
  model: model.default('schedule'),
  reservePrice: real.optional(),
  evaluate: boolean().default(true),
  freshScenarios: int().default(1000),
  frontier: boolean().default(false),
  targetLosp: real.optional(),
  dcLines: boolean().default(false),
  maxRounds: int().default(3000),
})

/** The fields that the upgrade reads. The rest are checked after it, as those of format 2. */
const result = z.looseObject({
  model,
  scenarioCount: real,
  penalty: real.nullable(),
  warnings: list(string()),
  unavailable: list(string()).optional(),
})

/** Format 2 keeps each model's own fields under `findings`. */
export function withFindings(document: unknown): object {
  const stored = result.parse(document)
  const { evaluation, outOfSample, reductionCost, frontier, target, unavailable = [], ...rest } = stored
  const { recourseEvaluation, reservePrice, reserveCost, ...common } = rest
  const own = {
    schedule: { evaluation, outOfSample, reductionCost, frontier, target },
    recourse: { reservePrice, reserveCost, evaluation: recourseEvaluation },
  }
  const certain = !stored.scenarioCount && stored.penalty === null
  const findings = certain ? { kind: 'deterministic' } : { kind: stored.model, ...own[stored.model] }
  return { ...common, warnings: [...stored.warnings, ...unavailable], findings }
}
