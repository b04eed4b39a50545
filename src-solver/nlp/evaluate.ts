import { addProduct, addTransposedProduct } from '../linalg/sparse.ts'
import type { Derivatives, Nlp } from './problem.ts'

// Every array here lies in the problem's arena.

/** Sets `rows` to c(x), and returns f(x). */
export function evaluate(nlp: Nlp, x: Float64Array, rows: Float64Array): number {
  const { kernel } = nlp.arena
  kernel.setScaled(rows.length, rows, 1, nlp.rowConstant)
  addProduct(kernel, rows, nlp.linearCore, x)
  addProduct(kernel, rows, nlp.jacobian.leaf, x)
  let cost = nlp.constantCost + kernel.separableCost(x.length, x, nlp.linearCost, nlp.quadraticCost)
  for (const term of nlp.terms) cost += term.evaluate(x, rows)
  return cost
}

/** Sets all derivatives at `x`, which must be the point last evaluated. */
export function differentiate(nlp: Nlp, x: Float64Array, into: Derivatives): void {
  const { kernel } = nlp.arena
  const { costWeight, gradient, curvature, hessian, hessianBlocks } = into
  kernel.fill(hessian.length, hessian, 0)
  kernel.fill(hessianBlocks.length, hessianBlocks, 0)
  kernel.differentiateSeparable(x.length, x, nlp.linearCost, nlp.quadraticCost, costWeight, gradient, curvature)
  for (const term of nlp.terms) term.differentiate(x, into)
}

export function differentiateGuides(nlp: Nlp, x: Float64Array, into: Derivatives): void {
  for (const values of [into.gradient, into.curvature, into.hessian, into.hessianBlocks])
    nlp.arena.kernel.fill(values.length, values, 0)
  for (const guide of nlp.guides) guide.addTo(x, { ...into, costWeight: 1 })
}

export function derivativesOf({ arena, rowSlot, variableSlot, jacobian, hessian }: Nlp): Derivatives {
  return {
    costWeight: 1,
    multipliers: arena.reals(rowSlot.length),
    gradient: arena.reals(variableSlot.length),
    curvature: arena.reals(variableSlot.length),
    jacobian,
    hessian: hessian.values,
    hessianBlocks: hessian.blocks.values,
  }
}

/** target += scale · J x */
export function addJacobianProduct(
  { arena, jacobian }: Nlp,
  target: Float64Array,
  x: Float64Array,
  scale: number,
): void {
  for (const part of [jacobian.kept, jacobian.condensed, jacobian.leaf])
    addProduct(arena.kernel, target, part, x, scale)
}

/** target += scale · Jᵀ y */
export function addJacobianTransposed(
  { arena, jacobian }: Nlp,
  target: Float64Array,
  y: Float64Array,
  scale: number,
): void {
  for (const part of [jacobian.kept, jacobian.condensed, jacobian.leaf])
    addTransposedProduct(arena.kernel, target, part, y, scale)
}
