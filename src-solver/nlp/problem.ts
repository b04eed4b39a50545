import type { Arena } from '../kernel/arena.ts'
import type { Blocks, Strips, Triplets } from '../linalg/sparse.ts'

/**
 * minimise f(x)  subject to  c(x) = 0,  lower ≤ x ≤ upper.
 *
 * An inequality is a row with a slack. A *core* variable and a *kept* row each take a slot, one of a node's four, in
 * the factorised matrix. *Leaf* variables (linear in their rows, with a convex cost of their own) and *condensed*
 * rows (each with a leaf in it) are eliminated before factorising.
 *
 * Bounds, costs and row constants may change between solves; the structure may not.
 */
export interface Nlp {
  /** Holds all its arrays. */
  arena: Arena
  lower: Float64Array
  upper: Float64Array
  start: Float64Array
  /** f(x) = constantCost + Σ (linearCost · x + quadraticCost · x²) + the terms' costs */
  constantCost: number
  linearCost: Float64Array
  quadraticCost: Float64Array
  /** c(x) = rowConstant + (linearCore + jacobian.leaf) · x + the terms' values */
  rowConstant: Float64Array
  linearCore: Triplets
  terms: Term[]
  guides: Guide[]
  /** The size of each row's largest derivative, roughly. */
  rowScale: Float64Array
  /** A guess at each multiplier, in units of the typical price. */
  multiplierStart: Float64Array

  /** 4 × node + 0…3, or `NO_SLOT`. */
  variableSlot: Int32Array
  rowSlot: Int32Array
  nodes: NodeRole[]
  slotsTaken: number[]
  /** Each inequality's slack, which enters its row with coefficient −1. */
  slacks: { variables: Int32Array; rows: Int32Array }
  jacobian: Jacobian
  /** The Lagrangian's second derivatives off the diagonal, each pair once. */
  hessian: Triplets & { blocks: Blocks }
}

export const NO_SLOT = -1

/** In a block or a strip, a row or column and the next have adjacent slots of one node. */
export interface Jacobian {
  /** Core variables in kept rows. */
  kept: Triplets & { blocks: Blocks }
  /** Core variables in condensed rows; a row's entries are adjacent, or are one strip. */
  condensed: Triplets & { strips: Strips }
  /** Leaves, in rows of either kind; a leaf's entries are adjacent, and in a condensed row it has no other. */
  leaf: Triplets
}

/**
 * A node that is `shared` stands under the same key in other parts of a split problem. One part owns it; to the
 * others it is a copy, whose variables have no bounds or costs there. Its rows are its owner's alone, unless it is
 * `summed`: then every part has them, with the same multipliers, and a row's value is the sum of the parts' shares.
 */
export type NodeRole =
  { kind: 'free' } | { kind: 'late' } | { kind: 'shared'; key: string; owned: boolean; summed?: boolean }

/** Where a term puts its derivatives. */
export interface Derivatives {
  /** The weight of f in the Lagrangian. */
  costWeight: number
  multipliers: Float64Array
  /** Added to: costWeight · ∇f, and the diagonal of the Lagrangian's Hessian. */
  gradient: Float64Array
  curvature: Float64Array
  /** A term sets its own Jacobian entries, and adds to its Hessian entries. */
  jacobian: Jacobian
  hessian: Float64Array
  hessianBlocks: Float64Array
}

/**
 * A convex quadratic within the Hessian's pattern. A cold start first minimises the guides, over the variables in them,
 * and their Hessian is the metric in which nonconvex steps are damped.
 */
export interface Guide {
  /** Adds its derivatives, times `costWeight`, and returns its value. */
  addTo(x: Float64Array, into: Derivatives): number
}

/** A nonlinear part of the cost or the rows. */
export interface Term {
  /** Adds to `rows`, and returns its cost. */
  evaluate(x: Float64Array, rows: Float64Array): number
  /** Always called at the point last given to `evaluate`. */
  differentiate(x: Float64Array, into: Derivatives): void
}
