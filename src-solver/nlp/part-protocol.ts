import type { Inertia, SchurPattern } from '../linalg/block-ldl.ts'
import type { BoundStep } from './bounds.ts'

/** A boundary vector has four values for each shared node of a part, in the order of its `keys`. */
export type BoundaryVector = Float64Array

export interface PartShape {
  keys: string[]
  schur: SchurPattern
  keptRowCount: number
  /** The start of the variables that this part owns, and zero elsewhere. */
  start: BoundaryVector
  /** 1 where an owned variable is fixed. */
  fixed: BoundaryVector
}

export interface StartRequest {
  /** The weight that brings a typical price to 1. */
  costWeight: number
  barrier: number
  /**
   * `cold`: from the problem's start. `warm`: from the last point, after bounds or constants changed.
   * `resume`: from the last point as it is, after only costs changed.
   */
  from: 'cold' | 'warm' | 'resume'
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

export interface PartMeasures extends Merit {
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

export type StepRequest =
  /** Aims at `barrier`; `correction` weighs the second-order term of the step before. */
  | { kind: 'newton'; barrier: number; correction: number }
  /** The same aim, allowing for the rows' curvature as seen at the last trial point. */
  | { kind: 'second-order'; alpha: number }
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
  factor(regularisation: number): Inertia & { schur: Float64Array }
  /** Returns the right-hand side of the Schur complement. */
  forward(request: StepRequest): BoundaryVector
  backward(request: { shared: BoundaryVector; check: boolean }): PartStep
  trial(alpha: number): Merit
  /** Moves to the last trial point. */
  accept(lengths: StepLengths): PartMeasures
  /** Switches between the problem and minimising ½ Σ c² within the bounds. */
  restore(request: { active: boolean; barrier: number }): PartMeasures
}

/** The same operations, here or in another process. */
export type Remote<Operations> = {
  [Name in keyof Operations]: Operations[Name] extends (request: infer Request) => infer Answer
    ? (request: unknown extends Request ? void : Request) => Answer | Promise<Answer>
    : never
}
