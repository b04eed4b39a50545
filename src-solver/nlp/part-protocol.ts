import type { Inertia, SchurPattern } from '../linalg/block-ldl.ts'
import type { BoundStep } from './bounds.ts'

/** A boundary vector has four values for each shared node of a part, in the order of its `keys`. */
export type BoundaryVector = Float64Array

/** A diagonal so large that the variable stays where it is. */
export const PINNED = 1e40

export interface PartShape {
  keys: string[]
  schur: SchurPattern
  keptRowCount: number
  /** The start of the variables that this part owns, and zero elsewhere. */
  start: BoundaryVector
  /** 1 where an owned variable is fixed. */
  fixed: BoundaryVector
}

/** What is minimised within the bounds: the guides, ½ Σ c², or the cost subject to c = 0. */
export type Goal = 'guides' | 'violation' | 'cost'

export interface StartRequest {
  /** The weight that brings a typical price to 1. */
  costWeight: number
  barrier: number
  /** From the problem's own start, or from the last point and its multipliers. */
  from: 'cold' | 'warm'
}

/** A point as the line search sees it. */
export interface Merit {
  /** Weighted by `costWeight`. */
  cost: number
  /** Σ |c| and Σ c². */
  violation: number
  squaredViolation: number
  /** Σ log gap */
  logGaps: number
}

/** A part leaves summed rows out of its sums and maxima, and gives its shares of them. */
export interface PartMerit extends Merit {
  rowShares?: BoundaryVector
}

export interface PartMeasures extends PartMerit {
  primalError: number
  /** Over the variables that are not shared; the shared ones' errors add up across parts. */
  dualError: number
  boundaryDualError: BoundaryVector
  /** Σ gap · z, over `boundCount` bounds. */
  complementarity: number
  boundCount: number
  /** Σ |y|, over `rowCount` rows. */
  multiplierSum: number
  rowCount: number
}

/** How the Hessian is changed so that the step leads downhill. */
export interface Convexification {
  /** The multiple of the guides' Hessian that is added, with a little of the identity. */
  regularisation: number
  /** The share of the rows' curvature that is kept. */
  rowCurvature: number
}

export const EXACT: Convexification = { regularisation: 0, rowCurvature: 1 }

export type StepRequest =
  /** Aims at `barrier`; `correction` weighs the second-order term of the step before. */
  | { kind: 'newton'; barrier: number; correction: number }
  /** Improves the last step by solving for its residual. */
  | { kind: 'refine' }

export interface PartStep extends BoundStep {
  costSlope: number
  /** The slope of ½ Σ c². */
  squaredViolationSlope: number
  /** What the step leaves of the Newton equations, where that was asked for. */
  primalResidual: number
  dualResidual: number
  boundaryDualResidual: BoundaryVector
  residualShares?: BoundaryVector
}

export interface StepLengths {
  primal: number
  dual: number
  barrier: number
}

/** What the interior-point loop asks of one part of a problem. Only scalars and boundary quantities cross it. */
export interface PartOperations {
  prepare(request: StartRequest): PartShape
  /** Takes the owners' values for its copies. */
  begin(shared: BoundaryVector): PartMeasures
  factor(convexification: Convexification): Inertia & { schur: Float64Array }
  /** Returns the right-hand side of the Schur complement. */
  forward(request: StepRequest): BoundaryVector
  backward(request: { shared: BoundaryVector; check: boolean }): PartStep
  trial(alpha: number): PartMerit
  /** Moves to the last trial point. Where the violation is minimised, it needs the summed rows' values there. */
  accept(request: StepLengths & { summedRows?: BoundaryVector }): PartMeasures
  /** Starts the slacks and multipliers afresh for another goal. Returns its shared variables, for `begin`. */
  aimAt(request: { goal: Goal; barrier: number }): BoundaryVector
}

/** The same operations, here or in another process. */
export type Remote<Operations> = {
  [Name in keyof Operations]: Operations[Name] extends (request: infer Request) => infer Answer
    ? (request: unknown extends Request ? void : Request) => Answer | Promise<Answer>
    : never
}
