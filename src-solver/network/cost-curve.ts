import { COST, COST_MODEL } from './case.ts'

/** A convex piecewise-linear function: its corners, and its slopes before the first and after the last. */
export interface PiecewiseCurve {
  kind: 'piecewise'
  knots: Float64Array
  values: Float64Array
  slopeBefore: number
  slopeAfter: number
}

/** $/h as a function of per-unit power. A polynomial's coefficients start with the constant. */
export type CostCurve = { kind: 'polynomial'; coefficients: number[] } | PiecewiseCurve

export const NO_COST: CostCurve = { kind: 'polynomial', coefficients: [] }

interface Line {
  slope: number
  intercept: number
}

const crossing = (a: Line, b: Line): number => (a.intercept - b.intercept) / (b.slope - a.slope)

/** The maximum of the lines. Of two whose slopes differ by rounding alone, the first serves. */
function upperEnvelope(lines: Line[], near: number): CostCurve {
  const hull: Line[] = []
  const height = (line: Line): number => line.intercept + line.slope * near
  for (const line of lines.toSorted((a, b) => a.slope - b.slope)) {
    const last = hull.at(-1)
    if (last && line.slope - last.slope <= 1e-12 * Math.abs(line.slope)) {
      if (height(line) <= height(last)) continue
      hull.pop()
    }
    while (hull.length > 1 && crossing(hull.at(-2)!, line) <= crossing(hull.at(-2)!, hull.at(-1)!)) hull.pop()
    hull.push(line)
  }
  if (hull.length === 1) return { kind: 'polynomial', coefficients: [hull[0].intercept, hull[0].slope] }
  const knots = Float64Array.from(hull.slice(1), (line, k) => crossing(hull[k], line))
  const values = knots.map((knot, k) => hull[k].intercept + hull[k].slope * knot)
  return { kind: 'piecewise', knots, values, slopeBefore: hull[0].slope, slopeAfter: hull.at(-1)!.slope }
}

/** Reads a gencost row. A piecewise cost is the maximum of its extended segments, as in MATPOWER. */
export function costCurveOf(row: Float64Array, baseMva: number): CostCurve {
  const count = row[COST.count]
  if (row[COST.model] === COST_MODEL.polynomial) {
    const coefficients: number[] = []
    for (let power = 0; power < count; power++)
      coefficients.push(row[COST.first + count - 1 - power] * baseMva ** power)
    while (coefficients.at(-1) === 0) coefficients.pop()
    return { kind: 'polynomial', coefficients }
  }
  const lines: Line[] = []
  for (let at = COST.first; at < COST.first + 2 * count - 2; at += 2) {
    if (row[at + 2] === row[at]) continue
    const slope = (row[at + 3] - row[at + 1]) / (row[at + 2] - row[at])
    lines.push({ slope: slope * baseMva, intercept: row[at + 1] - slope * row[at] })
  }
  if (!lines.length) return { kind: 'polynomial', coefficients: count ? [row[COST.first + 1]] : [] }
  return upperEnvelope(lines, row[COST.first] / baseMva)
}

/** The number of `sorted` values that are at most `x`. */
export function countUpTo(sorted: Float64Array, x: number): number {
  let low = 0
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1
    if (sorted[middle] <= x) low = middle + 1
    else high = middle
  }
  return low
}

/** The slope of the piece that ends at knot `k`; past the last knot, of the piece after it. */
export function slopeUpTo({ knots, values, slopeBefore, slopeAfter }: PiecewiseCurve, k: number): number {
  if (k === 0) return slopeBefore
  return k === knots.length ? slopeAfter : (values[k] - values[k - 1]) / (knots[k] - knots[k - 1])
}

export function costAt(curve: CostCurve, power: number): number {
  if (curve.kind === 'polynomial') return curve.coefficients.reduceRight((sum, term) => sum * power + term, 0)
  const next = countUpTo(curve.knots, power)
  const anchor = Math.max(0, next - 1)
  return curve.values[anchor] + slopeUpTo(curve, next) * (power - curve.knots[anchor])
}

export function marginalCostAt(curve: CostCurve, power: number): number {
  if (curve.kind === 'piecewise') return slopeUpTo(curve, countUpTo(curve.knots, power))
  return curve.coefficients.reduceRight((sum, term, degree) => (degree ? sum * power + degree * term : sum), 0)
}
