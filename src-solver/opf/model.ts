import type { Nlp } from '../nlp/problem.ts'
import type { ScenarioSet } from '../scenarios/scenario-set.ts'
import type { ModelContext } from './context.ts'
import type { DcLineVariables } from './dc-lines.ts'
import type { UnitVariables } from './generators.ts'
import type { NetworkState, StateOptions } from './network-state.ts'
import type { Segments } from './segments.ts'

/** A scenario of no probability must still have a well-defined operating point. */
const LEAST_WEIGHT = 1e-9

/** Which problem to solve. Prices are in $/MWh. */
export type Formulation =
  | { kind: 'deterministic' }
  | { kind: 'schedule'; penalty: number }
  | { kind: 'recourse'; penalty: number; reservePrice: number; unreducedCount: number }

export interface Problem {
  formulation: Formulation
  /** The scenarios to solve on, for all but the deterministic problem. */
  scenarios?: ScenarioSet
}

/** The probability of each of a problem's network states. The forecast counts as one more unreduced scenario. */
export function stateWeightsOf({ formulation, scenarios }: Problem): number[] {
  if (formulation.kind !== 'recourse') return [1]
  const forecast = 1 / (formulation.unreducedCount + 1)
  return [forecast, ...scenarios!.probability.map((share) => Math.max(LEAST_WEIGHT, share * (1 - forecast)))]
}

/** The load at a bus in a solved state, per unit. */
export interface LoadValues {
  demand: number
  reactiveDemand: number
  supply: number
  /** Expected over the scenarios, in the schedule model. */
  shed: number
}

/** One operating point of a model, with the variables to read it from. */
export interface ModelState {
  network: NetworkState
  units: UnitVariables[]
  dcLines: DcLineVariables[]
  /** Undefined where the forecast is supplied for certain. */
  loadAt?(bus: number, x: Float64Array): LoadValues | undefined
  /** The renewable units' expected shortfall, per unit. */
  shortfall?(x: Float64Array): number
}

export interface ModelParts {
  /** The first is the forecast's. */
  states: ModelState[]
  /** The expected-shed curves, which the penalty weighs. */
  penalised?: Segments[]
  /** The slacks that hold a generator's reserve, up and down. */
  reserves?: ({ up: number; down: number } | undefined)[]
}

export interface Model extends ModelParts, Omit<ModelContext, 'builder'> {
  nlp: Nlp
  /** What its totals charge for shed load and for reserve, in $/MWh. */
  penalty?: number
  reservePrice?: number
}

export type BaseOptions = Pick<StateOptions, 'ties' | 'elastic' | 'roughGuide'>
