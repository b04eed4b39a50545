import type { ReactNode } from 'react'
import { COST, COST_MODEL, rowOf, type Table } from '../../src-solver/network/case.ts'
import { NumberField } from '../controls/fields.tsx'
import { addEdit } from '../state/changes.ts'

export interface CostCurve {
  model: 'polynomial' | 'piecewise'
  parameters: number[]
}

const TERMS = [
  { label: 'Fixed cost', unit: '$/h' },
  { label: 'Linear cost', unit: '$/MWh' },
  { label: 'Quadratic cost', unit: '$/MW²h' },
]

/** `row` counts from 1. */
export function costCurve(gencost: Table, row: number): CostCurve {
  const values = rowOf(gencost, row - 1)
  const piecewise = values[COST.model] === COST_MODEL.piecewise
  const parameters = [...values.subarray(COST.first, COST.first + values[COST.count] * (piecewise ? 2 : 1))]
  return { model: piecewise ? 'piecewise' : 'polynomial', parameters }
}

export function CostEditor({ gencost, row }: { gencost: Table; row: number }): ReactNode {
  const { model, parameters: given } = costCurve(gencost, row)
  const missingTerms = model === 'polynomial' ? Math.max(0, TERMS.length - given.length) : 0
  const parameters = [...Array<number>(missingTerms).fill(0), ...given]
  return parameters.map((value, index) => (
    <NumberField
      key={index}
      {...(model === 'piecewise' ? pointLabel(index) : termLabel(parameters.length - 1 - index))}
      value={value}
      onChange={(changed) => addEdit({ kind: 'cost', row, model, parameters: parameters.with(index, changed) })}
    />
  ))
}

function termLabel(power: number): { label: string; unit: string } {
  return TERMS[power] ?? { label: `Cost of P^${power}`, unit: '$/h' }
}

function pointLabel(index: number): { label: string; unit: string } {
  const point = `Point ${Math.floor(index / 2) + 1}`
  return index % 2 ? { label: `${point} cost`, unit: '$/h' } : { label: `${point} output`, unit: 'MW' }
}
