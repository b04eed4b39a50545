// What a study file keeps of a run. A change here is a change of the file format: see docs/study-files.md.
import { array as list, object, string, z } from 'zod'
import { interval, limit, real, reals } from './common/schemas.ts'
import { screeningSchema } from './common/screening.ts'
import { findingsSchema, type StudyResult } from './kinds.ts'

const integers = z.custom<Int32Array>((value) => value instanceof Int32Array, 'expected integers')

function figures<const Name extends string>(...names: Name[]): Record<Name, typeof real> {
  return Object.fromEntries(names.map((name) => [name, real])) as Record<Name, typeof real>
}

const flows = figures('row', 'from', 'to', 'pFromMw', 'pToMw', 'qFromMvar', 'qToMvar')

const operatingPoint = object({
  buses: list(
    object({
      ...figures('id', 'region', 'vm', 'vaDeg', 'loadMw', 'loadMvar', 'supplyMw', 'expectedShedMw'),
      ...figures('lmp', 'lmpEnergy', 'lmpLoss', 'lmpCongestion', 'reactivePrice'),
    }),
  ),
  generators: list(
    object({ ...figures('reserveUpMw', 'reserveDownMw', 'participation'), holdsVoltage: z.boolean() })
      .partial()
      .extend(figures('row', 'bus', 'region', 'pMw', 'qMvar', 'costPerHour')),
  ),
  branches: list(object({ ...flows, ratingMva: real.nullable(), loading: real.nullable(), tie: z.boolean() })),
  dcLines: list(object(flows)),
})

const regionRound = object({
  ...figures('region', 'seconds', 'iterations'),
  vm: list(real),
  vaDeg: list(real),
  multipliers: list(real),
  pMw: list(real).optional(),
  qMvar: list(real).optional(),
})

const convergence = object({
  ...figures('primalTolerance', 'dualTolerance'),
  regions: list(
    object({
      ...figures('region', 'busCount'),
      boundaryBuses: list(real),
      multiplierLabels: list(string()),
      generatorRows: list(real),
    }),
  ),
  rounds: list(
    object({
      ...figures('round', 'seconds', 'cost', 'primalResidual', 'dualResidual'),
      rho: real.optional(),
      regions: list(regionRound).optional(),
    }),
  ),
})

const solution = operatingPoint.extend({
  status: z.enum(['optimal', 'infeasible', 'not-converged', 'cancelled']),
  message: string().optional(),
  method: z.enum(['central', 'admm', 'newton']),
  totalCost: real.nullable(),
  generationCost: real.nullable(),
  expectedShedMw: real.nullable(),
  ...figures('iterations', 'solveSeconds', 'tieMismatchMw', 'bytesExchanged'),
  bindingLimits: list(limit.extend({ shadowPrice: real, toEndPrice: real.optional() })),
  relaxations: list(limit.extend({ amount: real })),
  disagreements: list(object(figures('row', 'from', 'to', 'mismatchMw', 'mismatchMvar'))),
  convergence,
  states: list(operatingPoint.extend(figures('scenario', 'probability', 'shedMw'))).optional(),
})

const scenarios = object({
  all: object({ busIds: list(z.int()), unitRows: list(z.int()), probability: reals, valuesMw: reals }),
  reduction: object({
    keptIndices: list(real),
    keptProbability: list(real),
    clusters: integers,
    kantorovichMw: real,
    distanceByKept: list(object(figures('kept', 'kantorovichMw'))),
    projection: object({ x: reals, y: reals, explained: interval }),
  }),
})

const regionShare = object(
  figures('region', 'busCount', 'scenarioCount', 'totalCost', 'generationCost', 'expectedShedMw', 'netExportMw'),
)

const result = solution.extend({
  model: string(),
  penalty: real.nullable(),
  ...figures('scenarioCount', 'regionCount', 'tieLineCount'),
  warnings: list(string()),
  baseline: solution.optional(),
  distributed: solution.optional(),
  scenarios: scenarios.optional(),
  screening: screeningSchema.optional(),
  operators: object({ study: string(), regions: list(regionShare), unreducedShedMw: real.optional() }).optional(),
  findings: findingsSchema,
})

/** With no field optional, at any depth. */
type Whole<Value> = Value extends ArrayBufferView ? Value : { [Key in keyof Value]-?: Whole<Value[Key]> }
type Holding<Stored extends Wanted, Wanted> = Stored

/** Fails to compile where a result has a field that the schema lacks, which saving would drop. */
export type StoredResult = Holding<Whole<z.output<typeof result>>, Whole<StudyResult>>

export const resultSchema: z.ZodType<StudyResult> = result
