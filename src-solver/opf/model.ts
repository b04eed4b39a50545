import type { NlpPart } from '../nlp/part.ts'
import type { Nlp } from '../nlp/problem.ts'
import type { ModelContext } from './context.ts'
import type { DcLineVariables } from './dc-lines.ts'
import type { UnitVariables } from './generators.ts'
import type { Band } from './margins.ts'
import type { NetworkState, StateOptions } from './network-state.ts'
import type { SecurityParts } from './security.ts'
import type { Segments } from './segments.ts'

/** A figure for each of some buses, by number, or of some generators or branches, by row. A region is sent its own. */
export interface ElementValues {
  element: 'bus' | 'generator' | 'branch'
  ids: Int32Array
  values: Float64Array
}

/** Named tables of such figures: what a solved model is revised by, and what it tells beyond its states. */
export type ElementTables = Record<string, ElementValues>

/** The load at a bus in a solved state, per unit. */
export interface LoadValues {
  demand: number
  reactiveDemand: number
  supply: number
  /** Expected over the scenarios, where a bus is scheduled a supply. */
  shed: number
}

/** One operating point of a model, with the variables to read it from. */
export interface ModelState {
  network: NetworkState
  units: UnitVariables[]
  dcLines: DcLineVariables[]
  /** Undefined where the forecast is supplied for certain. */
  loadAt?(bus: number, x: Float64Array): LoadValues | undefined
  /** What the cost credits for each per unit of load, given that the state comes about. Its prices are that much less. */
  loadCredit?: number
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
  /** The limits that keep a margin. */
  bands?: Band[]
  /** Changes bounds, costs or row constants for the next solve. */
  revise?(nlp: Nlp, tables: ElementTables): void
  readings?(part: NlpPart): ElementTables
}

export interface Model extends ModelParts, Omit<ModelContext, 'builder'> {
  nlp: Nlp
  security?: SecurityParts
  /** What its totals charge for shed load and for reserve, in $/MWh. */
  penalty?: number
  reservePrice?: number
}

export type BaseOptions = Pick<StateOptions, 'ties' | 'sharedBuses' | 'elastic' | 'roughGuide'>
