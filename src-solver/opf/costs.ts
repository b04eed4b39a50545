import type { CostCurve } from '../network/cost-curve.ts'
import { NO_SLOT, type Term } from '../nlp/problem.ts'
import type { ModelContext } from './context.ts'
import { Segments } from './segments.ts'

/** Whether a leaf can carry the cost by itself: a convex polynomial of degree two at most. */
export function suitsLeaf(curve: CostCurve | undefined): boolean {
  return !curve || (curve.kind === 'polynomial' && curve.coefficients.length <= 3 && !(curve.coefficients[2] < 0))
}

/** coefficient · x^degree */
function powerCost(variable: number, coefficient: number, degree: number): Term {
  return {
    evaluate: (x) => coefficient * x[variable] ** degree,
    differentiate(x, { costWeight, gradient, curvature }) {
      const common = costWeight * coefficient * degree * x[variable] ** (degree - 2)
      gradient[variable] += common * x[variable]
      curvature[variable] += common * (degree - 1)
    },
  }
}

/** Adds `weight` × the curve's cost of a variable, which must be a core variable unless the curve `suitsLeaf`. */
export function addCost(
  { builder, segments }: ModelContext,
  variable: number,
  curve: CostCurve | undefined,
  weight: number,
): void {
  if (!curve) return
  if (curve.kind === 'piecewise') {
    const row = builder.row(NO_SLOT, 0)
    builder.linear(row, variable, 1)
    segments.push(new Segments(builder, curve, { row, sign: -1, range: { min: -Infinity, max: Infinity }, weight }))
    return
  }
  const { coefficients } = curve
  builder.constantCost += weight * (coefficients[0] ?? 0)
  builder.cost(variable, weight * (coefficients[1] ?? 0), weight * (coefficients[2] ?? 0))
  for (let degree = 3; degree < coefficients.length; degree++) {
    builder.costTerm(powerCost(variable, weight * coefficients[degree], degree))
  }
}
