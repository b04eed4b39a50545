import { z } from 'zod'
import { MAX_SCENARIOS } from '../../network/scenario-set.ts'
import type { RegionOperations } from '../../regions/region-protocol.ts'
import { scenarioSettings } from '../../scenarios/settings.ts'
import { MARGIN_OPERATIONS } from './margin-operations.ts'

/** Stands for the forecast in a list of scenarios. */
export const AT_FORECAST = -1

/** A trial point may have no finite merit. */
const real = z.custom<number>((value) => typeof value === 'number', 'expected a number')
const finite = z.number()
const id = z.int32()
const count = z.int().min(0)
const vector = z.custom<Float64Array>((value) => value instanceof Float64Array, 'expected a vector')
const indices = z.custom<Int32Array>((value) => value instanceof Int32Array, 'expected indices')
const nothing = z.undefined()

const merit = z.object({ cost: real, violation: real, squaredViolation: real, logGaps: real })
const measures = merit.extend({
  primalError: real,
  dualError: real,
  boundaryDualError: vector,
  complementarity: real,
  boundCount: count,
  multiplierSum: real,
  rowCount: count,
})
const consensus = z.object({
  quantities: z.array(z.object({ kind: z.enum(['angle', 'voltage', 'dc-flow']), id, state: z.literal<number>(0) })),
  features: z.array(z.object({ quantities: z.tuple([count, count]), weights: z.tuple([finite, finite]) })),
})
const voltages = z.array(z.object({ id, voltagePu: finite, angleRad: finite }))
const tie = z.object({
  kind: z.enum(['branch', 'dcline']),
  row: id,
  from: id,
  to: id,
  fromRegion: id,
  toRegion: id,
  values: z.array(real),
})
const { scenarios, keep, clusters, sigma, seed, uncertainty } = scenarioSettings.shape
const { sampling, correlationWithinArea, correlationBetweenAreas } = uncertainty.unwrap().shape

/** Those of a local region, which the solvers call. */
type SolverSchemas = {
  [Name in Exclude<keyof RegionOperations, 'pose' | 'result' | 'revise'>]: {
    request: z.ZodType<Parameters<RegionOperations[Name]>[0]>
    answer: z.ZodType<Awaited<ReturnType<RegionOperations[Name]>>>
  }
}

/**
 * All that a coordinator can ask of an operator, with every field that crosses the broker. Both sides parse what they send
 * too, which drops any other field. Unlike a local region, an operator takes no scenarios and gives no result.
 */
export const OPERATIONS = {
  introduce: {
    request: nothing,
    answer: z.object({
      baseMva: finite,
      busCount: count,
      hasReference: z.boolean(),
      allowsNewton: z.boolean(),
      ties: z.array(tie),
      /** Without it, the region knows none of the operations from `operate` on. `references`: whether a unit runs at each. */
      flows: z.object({ willing: z.boolean(), references: z.array(z.boolean()), hasTable: z.boolean() }).optional(),
    }),
  },
  /** How each operator is to draw its scenarios. Its own settings come first. */
  draw: {
    request: z.object({
      ...{ scenarios, keep, clusters, sigma, seed },
      ...{ sampling, correlationWithinArea, correlationBetweenAreas },
    }),
    answer: z.object({ count, keptCount: count, hasOwnSettings: z.boolean() }),
  },
  pose: {
    request: z.object({
      formulation: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('deterministic') }),
        z.object({ kind: z.literal('margins') }),
        z.object({ kind: z.literal('schedule'), penalty: finite.positive() }),
      ]),
      consensus: consensus.optional(),
    }),
    answer: nothing,
  },
  priceSample: { request: nothing, answer: z.object({ sum: finite, weight: finite }) },
  totals: {
    request: nothing,
    answer: z.object({ totalCost: finite, generationCost: finite, expectedShedMw: finite, reserveCost: finite }),
  },
  /** Its own buses at the ends of ties, and the per-unit power drawn by the DC ties that start in it. */
  boundary: {
    request: nothing,
    answer: z.object({ buses: voltages, dcFlows: z.array(z.object({ row: id, p: finite })) }),
  },
  /**
   * The problem last posed is solved. With its neighbours' voltages at the far ends of its ties, it has its result. It tells
   * a schedule's shed over all its scenarios, and whether any of its loads has a price as high as the penalty.
   */
  settle: { request: voltages, answer: z.object({ unreducedShedMw: finite.nullable(), reachesPenalty: z.boolean() }) },
  /** The run has succeeded, and the last result is its schedule. */
  finish: { request: nothing, answer: nothing },

  /** The flows that follow are at the baseline, or at the last result. With `final`, that is the run's schedule. */
  operate: { request: z.object({ schedule: z.enum(['baseline', 'last']), final: z.boolean() }), answer: nothing },
  /** Answers a row for each: angle and magnitude at each of its own ends of AC ties, by rising number; NaN where it diverged. */
  flows: {
    request: z.object({
      on: z.union([z.literal('study'), z.object({ count: count.min(1).max(MAX_SCENARIOS), stream: id })]),
      scenarios: indices,
      /** How much of each scenario's departure from the forecast to take. */
      portion: finite.min(0).max(1),
      /** A row for each: the grid's imbalance, then angle and magnitude at each far end of an AC tie, by rising number. */
      inputs: vector,
      /** These are the whole grid's solutions, whose limits the region is to check. */
      settled: z.boolean(),
    }),
    answer: vector,
  },
  /** Of the flows that were settled. A tie counts in the region of its from end. */
  countViolations: {
    request: z.object({ allowedShare: finite }),
    answer: z.object({ broken: count, frequent: count, unitsOutside: count }),
  },
  ...MARGIN_OPERATIONS,

  solveRound: {
    request: z.object({ targets: vector, rhos: vector, price: finite, tolerance: finite }),
    answer: z.object({
      status: z.enum(['optimal', 'infeasible', 'iteration-limit', 'stuck']),
      iterations: count,
      seconds: finite,
      cost: real,
      values: vector,
    }),
  },

  prepare: {
    request: z.object({ costWeight: real, barrier: real, from: z.enum(['cold', 'warm']) }),
    answer: z.object({
      keys: z.array(z.string()),
      schur: z.object({ rows: indices, columns: indices }),
      keptRowCount: count,
      start: vector,
      fixed: vector,
    }),
  },
  begin: { request: vector, answer: measures },
  factor: {
    request: z.object({ regularisation: real, rowCurvature: real }),
    answer: z.object({ negative: count, singular: z.boolean(), schur: vector }),
  },
  forward: {
    request: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('newton'), barrier: real, correction: real }),
      z.object({ kind: z.literal('refine') }),
    ]),
    answer: vector,
  },
  backward: {
    request: z.object({ shared: vector, check: z.boolean() }),
    answer: z.object({
      primalReach: real,
      dualReach: real,
      logSlope: real,
      gapStepTimesMultiplier: real,
      gapTimesMultiplierStep: real,
      stepTimesStep: real,
      costSlope: real,
      squaredViolationSlope: real,
      primalResidual: real,
      dualResidual: real,
      boundaryDualResidual: vector,
    }),
  },
  trial: { request: real, answer: merit },
  accept: { request: z.object({ primal: real, dual: real, barrier: real }), answer: measures },
  aimAt: { request: z.object({ goal: z.enum(['guides', 'violation', 'cost']), barrier: real }), answer: vector },
  curveGap: { request: nothing, answer: real },
  refineCurves: { request: nothing, answer: nothing },
} satisfies SolverSchemas & Record<string, Record<'request' | 'answer', z.ZodType>>

export type OperationName = keyof typeof OPERATIONS
export type RequestOf<Name extends OperationName> = z.output<(typeof OPERATIONS)[Name]['request']>
export type AnswerOf<Name extends OperationName> = z.output<(typeof OPERATIONS)[Name]['answer']>

export type JointFormulation = RequestOf<'pose'>['formulation']
export type EndVoltage = RequestOf<'settle'>[number]
export type BoundaryState = AnswerOf<'boundary'>
export type Settlement = AnswerOf<'settle'>
export type FlowRequest = RequestOf<'flows'>

export function isOperation(name: string): name is OperationName {
  return Object.hasOwn(OPERATIONS, name)
}
