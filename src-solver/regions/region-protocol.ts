import type { Outcome } from '../nlp/interior-point.ts'
import type { Problem } from '../opf/formulations.ts'
import type { OpfOperations } from '../opf/opf-part.ts'
import type { ModelResult } from '../opf/read-result.ts'
import type { TieShare } from './tie-shares.ts'

/** A boundary quantity that a region has a copy of: of a bus by its number, or of a DC line by its row. */
export interface BoundaryQuantity {
  kind: 'angle' | 'voltage' | 'dc-flow'
  id: number
  /** Which of the model's states. */
  state: number
}

/** weights[0] · quantities[0] + weights[1] · quantities[1], by index into the region's quantities. */
export interface Feature {
  quantities: [number, number]
  weights: [number, number]
}

/** What a region is to agree on with its neighbours. */
export interface ConsensusTerms {
  quantities: BoundaryQuantity[]
  features: Feature[]
}

/** Minimise the region's cost + Σ rho / 2 · (feature − target)². */
export interface RoundRequest {
  targets: Float64Array
  rhos: Float64Array
  /** The price level, in $/h for each per unit. */
  price: number
  /** How exactly to solve. */
  tolerance: number
}

export interface RoundAnswer {
  status: Outcome['status']
  iterations: number
  seconds: number
  cost: number
  /** The value of each of its boundary quantities. */
  values: Float64Array
}

/** A region's result, with the numbers and rows that place it in the whole grid. */
export interface RegionResult extends ModelResult {
  busIds: number[]
  genRows: number[]
  dcLineRows: number[]
  /** For ADMM: the output of its first few generators in each round. */
  trace: { generatorRows: number[]; pMw: number[][]; qMvar: number[][] }
}

/** All that a coordinator can ask of a region. */
export interface RegionOperations extends OpfOperations {
  /**
   * With `consensus` the region prepares for ADMM, and without it for its share of the Newton steps. `discreet` keeps its
   * data out of those, at the price of larger messages. Without `ties`, it shares both ends of every tie.
   */
  pose(request: { problem: Problem; consensus?: ConsensusTerms; ties?: TieShare; discreet?: boolean }): void
  solveRound(request: RoundRequest): Promise<RoundAnswer>
  result(): RegionResult
}
