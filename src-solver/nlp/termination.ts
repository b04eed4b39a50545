import type { Measures } from './joined-problem.ts'

/** On each row, in its own unit, and on the gradient, relative to the prices. The duality gap gets a tenth of it. */
export const TOLERANCE = 1e-6
/** The gap is relative to the weighted cost, or to this where that is nearer zero. */
const LEAST_COST = 1e-2

export function relativeDualError({ dualError, multiplierSum, rowCount }: Measures): number {
  return dualError / Math.max(1, multiplierSum / rowCount)
}

function allowedGap({ cost }: Measures, tolerance: number): number {
  return 0.1 * tolerance * Math.max(Math.abs(cost), LEAST_COST)
}

export function isOptimal(at: Measures, tolerance: number): boolean {
  return (
    at.primalError < tolerance && relativeDualError(at) < tolerance && at.complementarity < allowedGap(at, tolerance)
  )
}

/** A barrier below this gains nothing, and only makes the matrix harder to factorise. */
export function leastBarrier(at: Measures, tolerance: number): number {
  return (0.2 * allowedGap(at, tolerance)) / Math.max(1, at.boundCount)
}
