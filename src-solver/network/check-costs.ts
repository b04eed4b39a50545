import { COST, COST_MODEL, rowOf, type Table } from './case.ts'
import { type Findings, RowCheck } from './findings.ts'

/** A slope may fall by this share before a curve counts as not convex: published curves are rounded. */
const CONVEXITY_ALLOWANCE = 1e-3

export function checkCosts(findings: Findings): void {
  const { gen, gencost, dcline, dclinecost } = findings.powerCase
  if (gencost && gencost.rows !== gen.rows && gencost.rows !== 2 * gen.rows) {
    const message = `There are ${gencost.rows} cost rows for ${gen.rows} generators. Give one row each, or two to price reactive power too.`
    findings.add('optimisation', message, 'gencost')
  }
  for (let row = 0; gencost && row < Math.min(gencost.rows, 2 * gen.rows); row++) {
    checkCurve(
      new RowCheck(findings, 'gencost', row, findings.generatorInService(row % gen.rows)),
      gencost,
      row,
      'optimisation',
    )
  }
  if (!dcline || !dclinecost) return
  if (dclinecost.rows !== dcline.rows) {
    findings.add('dc-lines', `There are ${dclinecost.rows} cost rows for ${dcline.rows} DC lines.`, 'dclinecost')
  }
  for (let row = 0; row < Math.min(dclinecost.rows, dcline.rows); row++) {
    checkCurve(new RowCheck(findings, 'dclinecost', row, findings.dcLineInService(row)), dclinecost, row, 'dc-lines')
  }
}

function checkCurve(check: RowCheck, table: Table, row: number, stops: 'optimisation' | 'dc-lines'): void {
  const curve = rowOf(table, row)
  const fault = curveFault(curve)
  if (fault) check.fault(stops, fault)
  else if (curve[COST.model] === COST_MODEL.piecewise && !isConvex(parametersOf(curve))) {
    check.fault('nothing', 'The piecewise cost is not convex. It is priced as the highest of its extended segments.')
  }
}

function parameterCount(curve: Float64Array): number {
  return curve[COST.count] * (curve[COST.model] === COST_MODEL.piecewise ? 2 : 1)
}

function parametersOf(curve: Float64Array): Float64Array {
  return curve.subarray(COST.first, COST.first + parameterCount(curve))
}

/** Why a cost row cannot be used, if it cannot. */
export function curveFault(curve: Float64Array): string | undefined {
  const [model, count] = [curve[COST.model], curve[COST.count]]
  const piecewise = model === COST_MODEL.piecewise
  if (!piecewise && model !== COST_MODEL.polynomial)
    return `The cost model is ${model}; it must be 1 (piecewise) or 2 (polynomial).`
  if (piecewise && !(Number.isInteger(count) && count >= 2))
    return 'A piecewise cost needs two or more points, each of MW and $/h.'
  if (!Number.isInteger(count) || count < 0) return `NCOST is ${count}; it must be a whole number.`
  const parameters = parametersOf(curve)
  if (parameters.length < parameterCount(curve)) {
    return `The row is too short: NCOST of ${count} needs ${parameterCount(curve)} cost values, and it has ${parameters.length}.`
  }
  if (!parameters.every(Number.isFinite)) return 'A cost value is NaN or infinite.'
  if (piecewise && parameters.some((mw, at) => at % 2 === 0 && at > 0 && mw <= parameters[at - 2])) {
    return 'The points of a piecewise cost must rise in MW.'
  }
  return undefined
}

function isConvex(points: Float64Array): boolean {
  const slope = (at: number): number => (points[at + 1] - points[at - 1]) / (points[at] - points[at - 2])
  for (let at = 4; at < points.length; at += 2) {
    if (slope(at) < slope(at - 2) - CONVEXITY_ALLOWANCE * Math.abs(slope(at - 2))) return false
  }
  return true
}
