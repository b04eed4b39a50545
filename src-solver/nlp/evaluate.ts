import { addProduct, addTransposedProduct } from '../linalg/sparse.ts'
import type { Derivatives, Jacobian, Nlp } from './problem.ts'

function separableCost({ linearCost, quadraticCost }: Nlp, x: Float64Array): number {
  let cost = 0
  for (let i = 0; i < x.length; i++) cost += (linearCost[i] + quadraticCost[i] * x[i]) * x[i]
  return cost
}

/** Sets `rows` to c(x), and returns f(x). */
export function evaluate(nlp: Nlp, x: Float64Array, rows: Float64Array): number {
  rows.set(nlp.rowConstant)
  addProduct(rows, nlp.linear, x)
  let cost = nlp.constantCost + separableCost(nlp, x)
  for (const term of nlp.terms) cost += term.evaluate(x, rows)
  return cost
}

/** Sets all derivatives at `x`, which must be the point last evaluated. */
export function differentiate(nlp: Nlp, x: Float64Array, into: Derivatives): void {
  const { linearCost, quadraticCost } = nlp
  const { costWeight, gradient, curvature } = into
  into.hessian.fill(0)
  for (let i = 0; i < x.length; i++) {
    curvature[i] = 2 * costWeight * quadraticCost[i]
    gradient[i] = costWeight * linearCost[i] + curvature[i] * x[i]
  }
  for (const term of nlp.terms) term.differentiate(x, into)
}

export function differentiateGuides(nlp: Nlp, x: Float64Array, into: Derivatives): void {
  for (const values of [into.gradient, into.curvature, into.hessian]) values.fill(0)
  for (const guide of nlp.guides) guide.differentiate(x, { ...into, costWeight: 1 })
}

export function derivativesOf(nlp: Nlp): Derivatives {
  return {
    costWeight: 1,
    multipliers: new Float64Array(nlp.rowSlot.length),
    gradient: new Float64Array(nlp.variableSlot.length),
    curvature: new Float64Array(nlp.variableSlot.length),
    jacobian: nlp.jacobian,
    hessian: nlp.hessian.values,
  }
}

/** target += scale · J x */
export function addJacobianProduct(target: Float64Array, jacobian: Jacobian, x: Float64Array, scale: number): void {
  addProduct(target, jacobian.kept, x, scale)
  addProduct(target, jacobian.condensed, x, scale)
  addProduct(target, jacobian.leaf, x, scale)
}

/** target += scale · Jᵀ y */
export function addJacobianTransposed(target: Float64Array, jacobian: Jacobian, y: Float64Array, scale: number): void {
  addTransposedProduct(target, jacobian.kept, y, scale)
  addTransposedProduct(target, jacobian.condensed, y, scale)
  addTransposedProduct(target, jacobian.leaf, y, scale)
}
