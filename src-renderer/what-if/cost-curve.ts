import { COST, COST_MODEL, rowOf, type Table } from '../../src-solver/network/case.ts'
import { formatNumber } from '../../src-solver/report/format.ts'

export interface CostCurve {
  model: 'polynomial' | 'piecewise'
  parameters: number[]
}

/** `row` counts from 1. */
export function costCurve(gencost: Table, row: number): CostCurve {
  const values = rowOf(gencost, row - 1)
  const piecewise = values[COST.model] === COST_MODEL.piecewise
  const parameters = [...values.subarray(COST.first, COST.first + values[COST.count] * (piecewise ? 2 : 1))]
  return { model: piecewise ? 'piecewise' : 'polynomial', parameters }
}

/** `0.043 P² + 20 P`, or `0 at 0 MW, 144 at 12 MW`; in $/h. */
export function describeCost({ model, parameters }: CostCurve): string {
  const short = parameters.map((value) => Number(value.toPrecision(6)))
  if (model === 'piecewise') {
    return short
      .flatMap((value, index) => (index % 2 ? `${formatNumber(value, 0)} at ${short[index - 1]} MW` : []))
      .join(', ')
  }
  const terms = short.flatMap((value, index) => {
    const power = short.length - 1 - index
    return value === 0 ? [] : `${value}${['', ' P', ' P²', ' P³'][power] ?? ` P^${power}`}`
  })
  return terms.join(' + ').replaceAll('+ -', '− ') || '0'
}
